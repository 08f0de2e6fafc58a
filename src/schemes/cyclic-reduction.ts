/**
 * Solves the systems on the faces of every line along an axis, for a device that wants many invocations. The rows are
 * stored, so that each system of each line gets an invocation of its own. Where the invocations are still too few, steps of parallel
 * cyclic reduction split each system into two of half the length, whose rows interleave. Thomas's algorithm solves the rest.
 */
import { chunks, product, times } from '../arrays.js';
import { SECTOR_ENTRIES } from '../backends/backend.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import { type Struct, shifted } from '../compiler/values.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { componentsOf, type Field, type Metadata, remapped } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { type Box, grown, withRange } from '../mesh/grid.js';

const WANTED_INVOCATIONS = 1 << 14;
/** No system is split into shorter ones than this. */
const FEWEST_ROWS = 4;
/** Stored rows take more memory than a solve without them, so there is a limit to their entries. */
const MOST_ENTRIES = 1 << 28;

/** The rows and the unknowns of the systems. The sweeps along all axes share them. */
export const ON_FACES: Metadata = { place: 'faces', isCorrection: true, isShared: true };

/** A kind of system. A stored row has 1 on the diagonal, and lists what lies below it, above it and on the right. */
export interface SystemKind {
  /** The unknowns on a face, and the steps of reduction that one kernel takes. */
  readonly unknowns: number;
  readonly steps: number;
  /** The WGSL functions. */
  readonly names: Readonly<Record<'reduce' | 'eliminate' | 'substitute', string>>;
  /** The value of WGSL for the numbers of a coefficient, and for the unknowns. */
  matrix(numbers: State): Scalar | State[];
  vector(numbers: State): Scalar | State;
}

export const SCALARS: SystemKind = {
  unknowns: 1,
  steps: 3,
  names: { reduce: 'cyclic_reduction', eliminate: 'eliminate_unit', substitute: 'substitute' },
  matrix: ([number]) => number,
  vector: ([number]) => number,
};

export const blocksOf = (unknowns: number): SystemKind => ({
  unknowns,
  steps: 1,
  names: { reduce: 'block_reduction', eliminate: 'eliminate_unit_block', substitute: 'substitute_block' },
  matrix: (numbers) => chunks(numbers, unknowns),
  vector: (numbers) => numbers,
});

const numbersOf = (value: Struct | State | Scalar): State =>
  'term' in value ? [value as Scalar] : (Object.values(value).flat(2) as State);

export class LineSystems {
  private constructor(
    private readonly space: Workspace,
    private readonly axis: number,
    private readonly kind: SystemKind,
    private readonly count: number,
    /** How many kernels of reduction there are, and the two fields that they go back and forth between. */
    private readonly passes: number,
    private readonly fields: readonly Field[],
  ) {}

  /** Room for `count` systems on each line, if the device wants them solved in this way, and they are not too large. */
  static of(
    space: Workspace,
    name: string,
    axis: number,
    kind: SystemKind,
    count: number,
  ): LineSystems | undefined {
    const { own, target, setup } = space;
    if (!target.isWide || setup.split.ranksAlong[axis] > 1 || count === 0) return undefined;
    const split = 2 ** kind.steps;
    const components = count * widthOf(kind);
    // Along the first axis, neighbouring invocations have neighbouring rows only once a line holds several systems.
    for (const alongRows of [split >= SECTOR_ENTRIES, false]) {
      const passes = own.size.map((length, other) => {
        const systems = (count * product(own.size)) / length;
        const isWanted = (taken: number): boolean =>
          systems * split ** taken < WANTED_INVOCATIONS || (alongRows && other === 0 && taken === 0);
        let taken = 0;
        while (isWanted(taken) && length >= FEWEST_ROWS * split ** (taken + 1)) taken++;
        return taken;
      });
      // All axes share the fields. Beyond the faces they are never written, so their rows there say that x = 0.
      const box = grown(own, (other) => 2 * split ** passes[other]);
      const fields = times(Math.max(...passes) > 0 ? 2 : 1, (i) =>
        space.field(`rows ${i} of ${name}, for ${passes} passes`, components, { ...ON_FACES, box }),
      );
      const { length } = fields[0].buffer;
      if (fields.length * length <= MOST_ENTRIES && length <= (target.bindingEntries ?? Infinity))
        return new LineSystems(space, axis, kind, count, passes[axis], fields);
    }
    return undefined;
  }

  /** Ends a kernel over the faces with a row of each system, and gives each one's unknowns as a later kernel reads them. */
  solve(faces: KernelBuilder, rows: readonly Struct[], reader: KernelBuilder): State[] {
    faces.write(this.fields[0], rows.flatMap(numbersOf));
    reader.requires(
      [faces.finish(), ...times(this.passes, (pass) => this.reduction(pass)), this.thomas()].flat(),
    );
    const stored = chunks(reader.read(this.fields[this.passes % 2]), widthOf(this.kind));
    return stored.map((row) => row.slice(-this.kind.unknowns));
  }

  /** A field as one row, for a box with more axes. The last of them counts the systems. */
  private viewOf(field: Field, ...more: number[]): Field {
    const components = widthOf(this.kind);
    return { ...field, components, strides: [...field.strides, ...more, components * field.componentStride] };
  }

  private kernelOver(name: string, { start, size }: Box, more: number[], axis: number): KernelBuilder {
    const box = { start: [...start, ...more.map(() => 0), 0], size: [...size, ...more, this.count] };
    return new KernelBuilder(this.space, `${name} along axis ${this.axis}`, box, axis);
  }

  private rowIn(numbers: State): Struct {
    const { gain: above, value: right } = this.linkIn(numbers.slice(this.kind.unknowns ** 2));
    return { below: this.kind.matrix(numbers.slice(0, this.kind.unknowns ** 2)), above, right };
  }

  private linkIn(numbers: State): Struct {
    const { unknowns, matrix, vector } = this.kind;
    return { gain: matrix(numbers.slice(0, -unknowns)), value: vector(numbers.slice(-unknowns)) };
  }

  private reduction(pass: number): Schedule[] {
    const { space, axis, kind } = this;
    const faces = withRange(space.own, axis, -1, space.own.size[axis] + 1);
    const kernel = this.kernelOver('cyclic reduction', faces, [], axis);
    const [from, to] = [pass, pass + 1].map((i) => this.viewOf(this.fields[i % 2]));
    const stride = 2 ** (pass * kind.steps);
    const rowAt = (offset: number, steps: number): Struct => {
      if (steps > 0) {
        const around = [-1, 0, 1].map((side) => rowAt(offset + side * 2 ** (steps - 1), steps - 1));
        return kernel.call<Struct>(kind.names.reduce, ...around);
      }
      // Rows that are neighbours in memory can share their reductions.
      return this.rowIn(
        pass === 0 ? shifted(kernel.read(from), offset) : kernel.read(remapped(from, axis, offset * stride)),
      );
    };
    kernel.write(to, numbersOf(rowAt(0, kind.steps)));
    return kernel.finish();
  }

  /** One axis counts the interleaved systems of a line, and a new one their rows. They begin before the first face. */
  private thomas(): Schedule[] {
    const { space, axis, kind } = this;
    const stride = 2 ** (this.passes * kind.steps);
    const length = 1 + Math.ceil(space.own.size[axis] / stride);
    const stored = this.fields[this.passes % 2];
    const rows = this.viewOf(stored, stride * stored.strides[axis]);
    const links = componentsOf(rows, kind.unknowns ** 2, rows.components - kind.unknowns ** 2);
    const along = space.grid.ndims;
    const [forth, back] = ['elimination', 'substitution'].map((name) =>
      this.kernelOver(name, withRange(space.own, axis, -stride, stride), [length], along),
    );
    function isFace(kernel: KernelBuilder, row: Scalar): Scalar | undefined {
      if (stride === 1) return undefined;
      const face = kernel.apply('add', kernel.index(axis), kernel.apply('mul', stride, row));
      return kernel.all([kernel.apply('less', -2, face), kernel.apply('less', face, space.own.size[axis])]);
    }

    const [row, last] = [this.rowIn(forth.read(rows)), this.linkIn(forth.loopCarried(links))];
    const link = forth.call<Struct>(kind.names.eliminate, row, last);
    forth.write(links, numbersOf(link), { when: isFace(forth, forth.index()) });

    const linksBack = remapped(links, along, length - 1, -1);
    const unknowns = componentsOf(linksBack, kind.unknowns ** 2, kind.unknowns);
    const [kept, next] = [this.linkIn(back.read(linksBack)), kind.vector(back.loopCarried(unknowns))];
    const solution = back.call<State | Scalar>(kind.names.substitute, kept, next);
    const when = isFace(back, back.difference(length - 1, back.index()));
    back.write(unknowns, numbersOf(solution), { when });
    return [...forth.finish(), ...back.finish()];
  }
}

const widthOf = ({ unknowns }: SystemKind): number => 2 * unknowns ** 2 + unknowns;
