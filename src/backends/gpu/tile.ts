/** The shape of shaders/kernels/tile.wgsl: an invocation for each point. */
import { product, roundedUp, sum, unravel } from '../../arrays.js';
import type { Term } from '../../compiler/graph.js';
import { type Instruction, prologueOf, type Schedule, sourcesOf } from '../../compiler/instructions.js';
import { phasesOf } from '../../compiler/phases.js';
import { type Phases, type TileStep, usualInstructionsOf } from '../../compiler/steps.js';
import type { Sizes } from '../../compiler/tiling.js';
import { SECTOR_ENTRIES, SHORTEST_ALIGNED_ROW } from '../backend.js';
import type { KernelPart } from './parts.js';
import { digitsOf, pointsOf, type Shaped, type Writer } from './shaped.js';

interface TileLayout {
  /** The axis that its rows follow one another along, and the lines that a row crosses. */
  readonly axis: number;
  readonly width: number;
  readonly workgroup: number;
  readonly sizes: Sizes;
}

/** The schedule's histories are the terms that go through workgroup memory. */
export class Tile implements Shaped {
  readonly workgroup: number;
  readonly workgroupBytes: number;
  private readonly halo: number;
  private readonly passed: readonly number[];
  private ordered?: Phases;

  constructor(
    readonly scheduled: Schedule,
    readonly name: string,
    readonly parts: readonly KernelPart[],
    private readonly layout: TileLayout,
  ) {
    this.workgroup = layout.workgroup;
    this.halo = prologueOf(scheduled);
    this.passed = sourcesOf(scheduled);
    const words = this.passed.map((source) => layout.sizes.wordsOf(scheduled.termOf.get(source) as Term));
    this.workgroupBytes = 4 * this.workgroup * sum(words);
  }

  get usual(): readonly Instruction[] {
    return usualInstructionsOf(this.phases);
  }

  private get phases(): Phases {
    this.ordered ??= phasesOf(this.scheduled, this.layout.sizes);
    return this.ordered;
  }

  invocationsOf(part: KernelPart): number {
    const { halo, workgroup } = this;
    const { axis, width } = this.layout;
    const places = Math.ceil(product(this.countsOf(part)) / width) * (halo + part.size[axis]);
    return workgroup * Math.ceil((places - halo) / (workgroup / width - halo));
  }

  roundsOf(part: KernelPart): number {
    return this.halo > 0 ? this.invocationsOf(part) : pointsOf(part);
  }

  pointOf(part: KernelPart, invocation: number): number[] {
    const { halo, workgroup } = this;
    const { axis, width } = this.layout;
    const [lane, pitch] = [invocation % workgroup, halo + part.size[axis]];
    const place = Math.floor(invocation / workgroup) * (workgroup / width - halo) + Math.floor(lane / width);
    return unravel(Math.floor(place / pitch) * width + (lane % width), this.countsOf(part))
      .with(axis, (place % pitch) - halo)
      .map((n, other) => part.start[other] + Math.min(n, part.size[other] - 1));
  }

  emit({ fill, number, share, statements: statementsAlong }: Writer): string {
    const { scheduled, halo, passed, phases } = this;
    const { axis, width } = this.layout;
    const statements = statementsAlong(axis);
    const across = [...scheduled.kernel.size.keys()].filter((other) => other !== axis);
    const start = (other: number): string => number((part) => part.start[other]);
    const length = (other: number): string => number((part) => part.size[other]);

    function spelled(step: TileStep, earliest: number): string | string[] {
      if ('passes' in step) return `passed${step.passes}[lane] = r${step.value.register};`;
      const each = (one: TileStep): string | string[] => spelled(one, earliest);
      if ('shortcuts' in step) return statements.branch(step.shortcuts, step.rare.flatMap(each));
      if ('history' in step) {
        const { source, age } = step.history;
        const place = `i32(max(lane, ${age}u * WIDTH) - ${age}u * WIDTH)`;
        return `let r${step.target} = passed${source}[${[place, ...statements.disguiseOf(step.target)].join(' + ')}];`;
      }
      return 'op' in step ? statements.define(step, earliest) : statements.store(step);
    }
    // Each phase is a block within the one before, so what it reads back can take the name of what was passed.
    const body = phases.flatMap((phase, i) =>
      i < phases.length - 1
        ? ['{', ...phase.flatMap((step) => spelled(step, halo)), 'workgroupBarrier();']
        : ['if (stores) {', ...phase.flatMap((step) => spelled(step, 0))],
    );
    for (const source of passed) share(`passed${source}`, statements.typeOf(source));
    return fill('tile.wgsl', {
      width,
      halo,
      start: `i32(${start(axis)})`,
      length: length(axis),
      lines: number((part) => product(this.countsOf(part))),
      indices: [
        ...digitsOf(across, (other) => number((part) => this.countsOf(part)[other])),
        ...across.map((other) => {
          const within = other === 0 ? `min(n0, ${length(0)} - 1)` : `n${other}`;
          return `let i${other} = ${start(other)} + ${within};`;
        }),
      ],
      inside: axis > 0 ? ` & (n0 < ${length(0)})` : '',
      body: [...body, '}'.repeat(phases.length)],
    });
  }

  /** How many lines there are along each axis. Idle ones fill a row of memory up to a whole sector. */
  private countsOf({ size }: KernelPart): number[] {
    const padded = size[0] < SHORTEST_ALIGNED_ROW ? size[0] : roundedUp(size[0], SECTOR_ENTRIES);
    return size.with(0, padded).with(this.layout.axis, 1);
  }
}
