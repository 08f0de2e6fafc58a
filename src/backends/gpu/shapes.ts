/** Gives each kernel its shape on a device. Nothing here needs the device itself. */
import { cached, product, roundedUp, sum, times } from '../../arrays.js';
import type { Term } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import { schedule } from '../../compiler/schedule.js';
import { chooseTiling, type Sizes, type TileForm } from '../../compiler/tiling.js';
import { SECTOR_ENTRIES, type Target } from '../backend.js';
import { type KernelShape, shapeName, TILE_WIDTHS } from '../shape-names.js';
import { type Arithmetic, entryBytes } from './arithmetic.js';
import { March } from './march.js';
import { type KernelPart, type PartLimits, partsOf, SAFE_OPERATIONS } from './parts.js';
import type { Limits } from './runtime.js';
import { sectorUseOf } from './sectors.js';
import type { Shaped } from './shaped.js';
import { arithmeticByTerm } from './statements.js';
import { Tile } from './tile.js';

/** How many invocations keep a wide device busy, and a software adapter. */
const [WIDE, NARROW] = [65536, 1024];
/** A CPU pays for each invocation, so there even points that share nothing go in segments. */
const PLAIN_SEGMENT = 8;
const [SHORTEST_SEGMENT, LONGEST_SEGMENT] = [16, 128];
const TIMED_SEGMENTS = [128, 32, 16, 8];
/** Fewer carried words than this fit any GPU's registers. */
const FEW_CARRIES = 48;

const [TILE_WORKGROUP, POINTS_WORKGROUP, MARCH_WORKGROUP] = [256, 128, 64];
/** For each word of a real, an invocation may have this many in workgroup memory. In f64 that is all that CUDA allows. */
const PASSED_WORDS = 24;
/** Halos of more than one row may multiply the invocations by this much. */
const MOST_REPETITION = 1.24;
const LEAST_SECTOR_USE = 0.8;
/** What a row of one sector costs more than a long one, whose memory is fetched in fewer pieces. */
const NARROW_ROW_COST = 0.1;
/** In operations: a word that is loaded, and a division or a root. */
const [LOAD_COST, DIVISION_COST] = [3, 4];

/** Whether a kernel's points share terms, and nothing fixes its segments. */
export const hasShapes = ({ kernel, carries, sequential }: Schedule): boolean =>
  carries.length > 0 && !sequential && !kernel.segment;

/** A shape that is forced brings the rest with it: `march` is what a software adapter gets, and the others are for hardware. */
export const isWideWith = (forced: KernelShape | undefined, isSoftware: boolean): boolean =>
  forced ? forced.kind !== 'march' : !isSoftware;

export const targetOf = (arithmetic: Arithmetic, limits: Limits, isWide: boolean): Target => ({
  precision: arithmetic.precision,
  isWide,
  runsBothArms: !isWide,
  bindingEntries: limits.maxStorageBufferBindingSize / (4 * arithmetic.words),
  bindings: limits.maxStorageBuffersPerShaderStage,
});

/** The work of a kernel at one point, in operations of f32. */
export function operationsOf({ kernel, body, writes, termOf }: Schedule, arithmetic: Arithmetic): number {
  const arithmeticOf = arithmeticByTerm(kernel, arithmetic);
  return writes.length + sum(body.map(({ target }) => arithmeticOf(termOf.get(target)).cost));
}

export class Shaper {
  readonly partLimits: PartLimits;
  private readonly rematerialised = new Map<Schedule, Schedule>();

  constructor(
    readonly arithmetic: Arithmetic,
    readonly limits: Limits,
    readonly isWide: boolean,
    /** The most that one dispatch may take. */
    operations: number = SAFE_OPERATIONS,
  ) {
    this.partLimits = {
      bindingEntriesOf: (buffer) => limits.maxStorageBufferBindingSize / entryBytes(buffer, arithmetic),
      operations,
      invocations: isWide ? WIDE : NARROW,
    };
  }

  /** The shapes that are worth a timing. The first is the choice without one. */
  candidatesFor(scheduled: Schedule): KernelShape[] {
    const { kernel, carries } = scheduled;
    const kinds = ['march', ...(carries.length > FEW_CARRIES ? ['rematerialised' as const] : [])] as const;
    const marches = kinds.flatMap((kind) => TIMED_SEGMENTS.map((size) => ({ kind, size })));
    if (!this.isWide) return [{ kind: 'march' }, ...marches];
    const widths = kernel.axis > 0 ? this.widthsFor(scheduled) : [];
    // With two words to a real, a long march spills, and takes seconds to compile.
    const { words } = this.arithmetic;
    const mayFit = words === 1 || words * carries.length <= FEW_CARRIES;
    const tiles = widths.map((size): KernelShape => ({ kind: 'tile', size }));
    return [{ kind: 'tile' }, ...tiles, ...(mayFit ? marches : [])];
  }

  /** A kernel that has no shapes to choose from ignores the one that is given. */
  shaped(scheduled: Schedule, shape: KernelShape = this.candidatesFor(scheduled)[0]): Shaped {
    if (hasShapes(scheduled))
      return shape.kind === 'tile' ? this.tile(scheduled, shape.size) : this.march(scheduled, shape);
    const { kernel, carries } = scheduled;
    if (this.isWide && carries.length === 0) {
      const layout = { axis: 0, width: 1, workgroup: POINTS_WORKGROUP, sizes: this.sizesOf(kernel) };
      return new Tile(scheduled, 'points', this.partsOf(scheduled), layout);
    }
    const parts = this.partsOf(scheduled, (size) => Math.min(size[kernel.axis], PLAIN_SEGMENT));
    // A reduction can then share a dispatch with a kernel of points.
    const workgroup = this.isWide && kernel.segment ? POINTS_WORKGROUP : MARCH_WORKGROUP;
    return new March(scheduled, 'march', parts, workgroup);
  }

  /** The widest, and the others whose rows waste little of the sectors that they touch. */
  private widthsFor(scheduled: Schedule): number[] {
    const origin = scheduled.kernel.size.map(() => 0);
    const useAt = (width: number): number =>
      sectorUseOf(scheduled, [times(width, (i) => origin.with(0, i))], this.arithmetic);
    return TILE_WIDTHS.filter((width, i) => i === 0 || useAt(width) >= LEAST_SECTOR_USE);
  }

  private march(given: Schedule, shape: KernelShape): Shaped {
    const scheduled =
      shape.kind === 'march'
        ? given
        : cached(this.rematerialised, given, () => schedule(given.kernel, (sharing) => sharing.trim()));
    const parts = this.partsOf(scheduled, (size) => {
      const length = size[given.kernel.axis];
      const filling = product(size) / this.partLimits.invocations;
      const wanted = shape.size ?? Math.max(SHORTEST_SEGMENT, Math.min(LONGEST_SEGMENT, filling));
      return Math.ceil(length / Math.ceil(length / wanted));
    });
    return new March(scheduled, shapeName(shape), parts, MARCH_WORKGROUP);
  }

  private tile(given: Schedule, wanted: number | undefined): Shaped {
    const { kernel } = given;
    const { limits, arithmetic } = this;
    const { axis, size } = kernel;
    const { maxComputeInvocationsPerWorkgroup: invocations, maxComputeWorkgroupSizeX: lanes } = limits;
    const workgroup = Math.min(TILE_WORKGROUP, invocations, lanes);
    const room = limits.maxComputeWorkgroupStorageSize / 4 / workgroup;
    const words = Math.min(PASSED_WORDS * arithmetic.words, room);
    const lines = product(size) / size[axis];
    // Lines are cut where a binding cannot hold them, and each piece has a halo.
    const length = Math.min(...new Set(this.partsOf(given).map((part) => part.size[axis])));
    function formOf(width: number): TileForm & { width: number } {
      const rows = workgroup / width;
      const repetitionOf = (halo: number): number => (rows / (rows - halo)) * (1 + halo / length);
      const idle = roundedUp(lines, width) / lines;
      const pieces = axis > 0 ? 1 + (NARROW_ROW_COST * SECTOR_ENTRIES) / (width * arithmetic.words) : 1;
      let deepestHalo = 1;
      while (repetitionOf(deepestHalo + 1) <= MOST_REPETITION) deepestHalo++;
      return { width, deepestHalo, overheadOf: (halo) => idle * pieces * repetitionOf(halo) };
    }
    // Along the first axis, neighbouring points of a line are neighbours in memory, so a tile is one line wide.
    const forms = (axis === 0 ? [1] : wanted ? [wanted] : this.widthsFor(given)).map(formOf);
    const sizes = this.sizesOf(kernel);
    let { width } = forms[0];
    const scheduled = schedule(kernel, (sharing) => {
      ({ width } = chooseTiling(sharing, forms, sizes, words));
    });
    const name = shapeName({ kind: 'tile', size: axis > 0 ? width : undefined });
    return new Tile(scheduled, name, this.partsOf(scheduled), { axis, width, workgroup, sizes });
  }

  private sizesOf(kernel: Schedule['kernel']): Sizes {
    const arithmeticOf = arithmeticByTerm(kernel, this.arithmetic);
    const costs = new Map<Term, number>();
    function costOf(term: Term): number {
      const { cost, words } = arithmeticOf(term);
      if (term.op === 'load') return LOAD_COST * words;
      return cost + (term.op === 'div' || term.op === 'sqrt' ? DIVISION_COST * words : 0);
    }
    return {
      operationsOf: (term) => cached(costs, term, () => costOf(term)),
      wordsOf: (term) => arithmeticOf(term).words,
    };
  }

  private partsOf(
    scheduled: Schedule,
    segmentOf: (size: readonly number[]) => number = () => 1,
  ): KernelPart[] {
    return partsOf(scheduled, this.partLimits, operationsOf(scheduled, this.arithmetic), segmentOf);
  }
}
