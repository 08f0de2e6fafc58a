/** The buffers of a simulation, and what every kernel can see of the grid and the model. */
import { cached } from '../arrays.js';
import type { Grid } from '../case/grid.js';
import type { Setup } from '../case/setup.js';
import type { Buffer } from '../compiler/kernel.js';
import type { Program } from '../compiler/program.js';
import type { SpaceValue } from '../models/model.js';
import { sampleOf } from './compose.js';
import { type Field, type Layout, layOut, realBuffer, tabulated, uniformField } from './field.js';

/** The stage that is about to run. */
export interface Moment {
  readonly time: number;
  /** How far into the time step it lies, and its weight in the step, both as parts of dt. */
  readonly fraction: number;
  readonly weight: number;
}

/** Numbers that a kernel loads, or that are folded into it. */
export type Source = Field | readonly number[];

/** A field that the host fills anew whenever the time reaches another of its levels. */
export interface Feed {
  readonly buffer: Buffer;
  levelAt(time: number): number;
  entriesOf(level: number): Float64Array;
}

/** A buffer that grows while kernels are built. */
interface Pool extends Buffer {
  length: number;
  readonly initial: Buffer['initial'][number][];
}

const newPool = (name: string): Pool => ({ name, length: 0, kind: 'real', initial: [] });

/** Tables up to this length share one buffer, since a kernel can bind only a few. */
const SMALL_TABLE = 1 << 16;

const listed = (value: number | readonly number[]): readonly number[] =>
  typeof value === 'number' ? [value] : value;

export class Workspace {
  readonly grid: Grid;
  /** The solution, or during a step the value of the current stage. */
  readonly state: Field;
  /** The right-hand side of the current stage. */
  readonly rate: Field;
  /** For each axis: the coordinate, the spacing, its inverse, and the inverse of the distance to the next point. */
  readonly metrics: readonly Field[];
  /** The members of `Cell` that follow the state and the metrics, and whether each is a list. */
  readonly members = new Map<string, { source: Source; isList: boolean }>();
  /** Holds the values that the host writes before each stage. */
  readonly signals = newPool('signals');
  /** The time step: a constant, or what the device has chosen. */
  readonly stepSize: Source;
  /** The time of the stage, where the device keeps it. */
  readonly stageTime: Field;
  /** What must be kept, besides the state, to go on with a run. `size` counts the points that it has. */
  readonly persistent = new Map<string, { field: Field; size: readonly number[] }>();
  /** Whether the host must know of each step before it is queued, even if the device chooses its length. */
  needsTime: boolean;
  readonly feeds: Feed[] = [];
  private readonly scratches = new Map<string, Field>();
  private readonly signalSources: ((moment: Moment) => readonly number[])[] = [];
  private readonly tables = newPool('tables');

  constructor(
    readonly setup: Setup,
    readonly program: Program,
  ) {
    const { grid, nvars, physics } = setup;
    this.grid = grid;
    this.state = this.field('state', nvars);
    this.rate = this.field('rate', nvars);
    this.metrics = grid.axes.map((axis) =>
      this.table({
        axes: [axis],
        at: ({ [axis]: i }) => [
          grid.x(axis, i),
          grid.spacing(axis, i),
          1 / grid.spacing(axis, i),
          1 / (grid.x(axis, i + 1) - grid.x(axis, i)),
        ],
      }),
    );
    const { timing } = setup;
    const [stepSize, stageTime] = ['time step', 'stage time'].map((name) =>
      uniformField(realBuffer(name, 1), 0, 1, grid.ndims),
    );
    this.stepSize = 'dt' in timing ? [timing.dt] : stepSize;
    this.stageTime = stageTime;
    this.needsTime = Object.values(physics.members ?? {}).some((member) => 'when' in member);
    this.members.set('time', {
      source: 'dt' in timing ? this.signal(1, ({ time }) => [time]) : stageTime,
      isList: false,
    });
    for (const [name, member] of Object.entries(physics.members ?? {})) {
      const sample = sampleOf(member, setup);
      let source: Source = listed(sample);
      if ('when' in member) source = this.signal(source.length, (moment) => listed(member.when(moment.time)));
      else if ((member as SpaceValue).axes.length > 0) source = this.table(member);
      this.members.set(name, { source, isList: typeof sample !== 'number' });
    }
  }

  /** Whether the program has a function. */
  defines(name: string): boolean {
    return this.program.functions.has(name);
  }

  /** A new field of zeros. */
  field(name: string, components: number, axes: readonly number[] = this.grid.axes): Field {
    const { length, ...layout } = layOut(this.grid, components, axes);
    return { ...layout, buffer: realBuffer(name, length) };
  }

  /** A field that kernels along different axes may use in turn. */
  scratch(name: string, components: number): Field {
    return cached(this.scratches, `${name} ${components}`, () => this.field(name, components));
  }

  /** A field that the host fills, ghost points too, and that never changes. */
  table({ axes, at }: SpaceValue): Field {
    const { grid } = this;
    const { length, ...layout } = layOut(grid, listed(at(grid.interior.start)).length, axes);
    return this.constant(
      layout,
      tabulated(grid, layout, length, (index) => listed(at(index))),
    );
  }

  /** A field that never changes, from its entries. */
  constant(layout: Layout, values: Float64Array): Field {
    const { length } = values;
    const buffer = length <= SMALL_TABLE ? this.tables : newPool('table');
    const first = buffer.length;
    buffer.initial.push({ first, values });
    buffer.length += length;
    return { ...layout, buffer, origin: layout.origin + first };
  }

  /** Numbers that the host computes for each stage. */
  signal(count: number, source: (moment: Moment) => readonly number[]): Field {
    this.signalSources.push(source);
    this.signals.length += count;
    return uniformField(this.signals, this.signals.length - count, count, this.grid.ndims);
  }

  signalsAt(moment: Moment): number[] {
    return this.signalSources.flatMap((source) => source(moment));
  }
}
