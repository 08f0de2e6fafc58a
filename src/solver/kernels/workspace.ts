/**
 * The buffers of a simulation, and what every kernel can see of the grid and the model. Indices are always those of
 * the whole grid, but fields cover only this rank's points and a margin.
 */
import { cached, times } from '../../arrays.js';
import { SECTOR_ENTRIES, SHORTEST_ALIGNED_ROW, type Target } from '../../backends/backend.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import type { Program } from '../../compiler/program.js';
import { usesOf } from '../../compiler/uses.js';
import type { Box, Grid } from '../../mesh/grid.js';
import { grown, overlap, withGhosts } from '../../mesh/grid.js';
import type { SpaceValue, TimeValue } from '../../physics/model.js';
import { type Setup, sampleOf } from '../../setup/setup.js';
import { type Action, isKernel } from './actions.js';
import {
  alignedLayOut,
  componentsOf,
  type Field,
  type Layout,
  layOut,
  newPool,
  realBuffer,
  tabulated,
  uniformField,
} from './field.js';
import { metricsOf, shellsOf } from './metrics.js';
import { type Source, Tables } from './tables.js';

/** The stage that is about to run. */
export interface Moment {
  readonly time: number;
  /** How far into the time step it lies, and its weight in the step, both as parts of dt. */
  readonly fraction: number;
  readonly weight: number;
  /** The length of the step, where the host chooses it. Without one, a member is at rest. */
  readonly dt?: number;
}

/** A field that the host fills anew whenever the time reaches another of its levels. */
export interface Feed {
  readonly buffer: Buffer;
  levelAt(time: number, setup: Setup): number;
  entriesOf(level: number, setup: Setup): Float64Array;
}

/** An array that must be kept to go on with a run: its points, and those of them that this rank has. */
export interface Persistent {
  readonly field: Field;
  readonly whole: Box;
  readonly own: Box;
  /** Whether a checkpoint may lack it, which leaves it zero. */
  readonly isOptional?: boolean;
}

type UniformSource = (moment: Moment, setup: Setup) => readonly number[];

const listed = (value: number | readonly number[]): readonly number[] =>
  typeof value === 'number' ? [value] : value;

export class Workspace {
  /** The first member. Of the others, only the numbers that go through `tables`, uniforms and feeds can differ. */
  readonly setup: Setup;
  readonly grid: Grid;
  /** The points that this rank advances, and how many more a field has on each side. */
  readonly own: Box;
  readonly halo: number;
  /** The points of a field that exist, inside the grid or as its ghost points. */
  readonly known: Box;
  readonly tables: Tables;
  /** What stands for the literals of the program that differ between members. */
  readonly literals: ReadonlyMap<string, Field>;
  /** The state that kernels read: the solution, which holds each stage in turn, unless `withState` gave another. */
  readonly state: Field;
  /** The solution, whatever the state is. Where stages lie elsewhere, the sound is linearised about it. */
  readonly reference: Field;
  /** Where `withState` gave one: the state that decides the nonlinear weights. */
  readonly frozen?: Field;
  /** For each axis: the coordinate, the spacing, its inverse, and the inverse of the distance to the next point. */
  readonly metrics: readonly Field[];
  /** Under a symmetry: the areas of the inner and the outer face over the volume, their mean, and the volume. */
  readonly shells?: Field;
  /** The members of `Cell` that follow the state and the metrics, and whether each is a list. */
  readonly members = new Map<string, { source: Source; isList: boolean }>();
  /** Holds the values that the host writes before each stage. */
  readonly uniforms = newPool('uniforms');
  /** The time step: a constant, or what the device or the host has chosen. */
  readonly stepSize: Source;
  /** The time of the stage, which the device keeps if it chooses the steps. */
  readonly stageTime: Field;
  readonly persistent = new Map<string, Persistent>();
  /** What the kernels that have been built ask of the step around them. */
  readonly needs = {
    /** The host must know of each step before it is queued, even if the device chooses its length. */
    time: false,
    /** A kernel reads points that lie beyond this rank's along two axes at once. */
    corners: false,
    /** A kernel reads such points only where they are ghost points of the grid. */
    ghostCorners: false,
    /** A sweep reads the state off its own line. */
    sideways: false,
  };
  readonly feeds: Feed[] = [];
  /** Sets of kernels that do not depend on one another. */
  readonly concurrent: (readonly Schedule[])[] = [];
  private readonly scratches = new Map<string, Field>();
  /** The uniforms that follow from the moment. */
  readonly uniformSources: { readonly field: Field; readonly source: UniformSource }[] = [];

  constructor(
    samples: readonly Setup[],
    readonly program: Program,
    literalsOf: (setup: Setup) => readonly number[],
    readonly target: Target,
  ) {
    [this.setup] = samples;
    const { grid, nvars, physics, split, timing, spec, parabolic, additive } = this.setup;
    this.grid = grid;
    this.own = split.own;
    const derivesTwice =
      this.defines('viscous_flux') ||
      (this.defines('diffused') && spec.space.parabolic.form === 'nonconservative-2stage');
    const reach = derivesTwice ? parabolic.order : 0;
    this.halo = Math.max(grid.ghost, split.comm.size > 1 ? reach : 0);
    const padded = grown(this.own, () => this.halo);
    this.known = overlap(padded, withGhosts(grid.interior, grid, grid.axes)) as Box;
    this.tables = new Tables(samples);
    this.literals = new Map(
      this.tables
        .numbers(literalsOf)
        .flatMap((source, i) => (typeof source === 'number' ? [] : [[program.adjustable[i], source]])),
    );
    this.state = this.field('state', nvars);
    this.reference = this.state;
    this.keep('state', this.state);
    this.metrics = grid.axes.map((axis) => this.table(metricsOf(this.setup, axis)));
    const shells = shellsOf(this.setup);
    this.shells = shells && this.table(shells);
    const [stepSize, stageTime] = ['time step', 'stage time'].map((name) =>
      uniformField(realBuffer(name, 1), 0, 1, grid.ndims),
    );
    if (additive) this.stepSize = this.uniform(1, ({ dt = 0 }) => [dt]);
    else this.stepSize = 'dt' in timing ? [timing.dt] : stepSize;
    this.stageTime = 'dt' in timing || additive ? this.uniform(1, ({ time }) => [time]) : stageTime;
    this.members.set('time', { source: this.stageTime, isList: false });
    for (const name of Object.keys(physics.members ?? {})) this.addMember(name);
  }

  /** The same workspace, for kernels that take another field as the state. */
  withState(state: Field, frozen?: Field): Workspace {
    return Object.create(this, { state: { value: state }, frozen: { value: frozen } });
  }

  /** Whether any of some actions reads the time of the stage. */
  readsTime(actions: readonly Action[]): boolean {
    const { buffer, origin } = this.stageTime;
    const uses = actions.filter(isKernel).flatMap(usesOf);
    return uses.some(({ access }) => access.buffer === buffer && access.base === origin);
  }

  /** Whether the program has any of some functions. */
  defines(...names: string[]): boolean {
    return names.some((name) => this.program.functions.has(name));
  }

  /** A new field of zeros. */
  field(name: string, components: number, axes: readonly number[] = this.grid.axes): Field {
    const { length, ...layout } = this.layOut(components, axes);
    return { ...layout, buffer: realBuffer(name, length) };
  }

  /** New fields of one size in one buffer, since a kernel can bind only a few. */
  fields(name: string, count: number, components: number): Field[] {
    const all = this.field(name, count * components);
    return times(count, (i) => componentsOf(all, i * components, components));
  }

  /** Puts a field on the grid into checkpoints. */
  keep(name: string, field: Field): void {
    this.persistent.set(name, { field, whole: this.grid.interior, own: this.own });
  }

  /** A field that all kernels which ask for its name share. */
  shared(name: string, make: () => Field): Field {
    return cached(this.scratches, name, make);
  }

  /** The same for a field of zeros. */
  scratch(name: string, components: number, axes?: readonly number[]): Field {
    return this.shared(`${name} ${components}`, () => this.field(name, components, axes));
  }

  /** The same for values that are small beside the state, and need few digits. */
  corrections(name: string, components: number, box?: Box): Field {
    return this.shared(`${name} ${components}`, () => {
      const { length, ...layout } = this.layOut(components, this.grid.axes, box);
      return { ...layout, buffer: { ...realBuffer(name, length), holdsCorrections: true } };
    });
  }

  /** A field that the host fills, ghost points too, and that is the same for any member. */
  table({ axes, at }: SpaceValue): Field {
    const { length, ...layout } = this.layOut(listed(at(this.own.start)).length, axes);
    const values = tabulated(this.known, layout, length, (index) => listed(at(index)));
    return this.tables.constant(layout, values);
  }

  /** Numbers that the host gives each member: for each moment from `source`, or else whenever it sets them. */
  uniform(count: number, source?: UniformSource): Field {
    this.uniforms.length += count;
    const field = uniformField(this.uniforms, this.uniforms.length - count, count, this.grid.ndims);
    if (source) this.uniformSources.push({ field, source });
    return field;
  }

  private layOut(
    components: number,
    axes: readonly number[],
    box: Box = grown(this.own, () => this.halo),
  ): Layout & { length: number } {
    const { own, target } = this;
    if (!target.isWide || axes[0] !== 0 || own.size[0] < SHORTEST_ALIGNED_ROW)
      return layOut(box, components, axes);
    return alignedLayOut(box, components, axes, own.start[0], SECTOR_ENTRIES);
  }

  private addMember(name: string): void {
    const of = <T = SpaceValue>({ physics }: Setup): T => physics.members?.[name] as T;
    const member = of<SpaceValue | TimeValue>(this.setup);
    const sample = sampleOf(member, this.setup);
    const count = listed(sample).length;
    let source: Source;
    if ('when' in member) {
      this.needs.time = true;
      source = this.uniform(count, ({ time }, setup) => listed(of<TimeValue>(setup).when(time)));
    } else if (member.axes.length === 0)
      source = this.tables.numbers((setup) => listed(sampleOf(of(setup), setup)));
    else {
      const { length, ...layout } = this.layOut(count, member.axes);
      source = this.tables.field(layout, (setup) =>
        tabulated(this.known, layout, length, (index) => listed(of(setup).at(index))),
      );
    }
    this.members.set(name, { source, isList: typeof sample !== 'number' });
  }
}
