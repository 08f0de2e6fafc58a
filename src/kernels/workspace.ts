/** The fields of a simulation, and what every kernel can see of the block and the model. */

import { cached, times } from '../arrays.js';
import { SECTOR_ENTRIES, SHORTEST_ALIGNED_ROW, type Target } from '../backends/backend.js';
import type { Buffer } from '../compiler/memory.js';
import type { Program } from '../compiler/program.js';
import { usesOf } from '../compiler/uses.js';
import { Block } from '../mesh/block.js';
import { type Box, type Grid, overlap } from '../mesh/grid.js';
import { tabulated } from '../mesh/layout.js';
import type { SpaceValue, TimeValue } from '../physics/model.js';
import { type Setup, sampleOf } from '../setup/setup.js';
import type { EquationTerm } from '../spec/wgsl/hooks.js';
import { type Action, isKernel } from './actions.js';
import type { ReadShader } from './compose.js';
import { composeProgram, literalsOf } from './compose.js';
import {
  type Checkpointing,
  componentsOf,
  type Field,
  type Metadata,
  newPool,
  placeOf,
  realBuffer,
  remapped,
  uniformField,
} from './field.js';
import { metricsOf, radialMetricsOf } from './metrics.js';
import { type Loadable, Tables } from './tables.js';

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

/** A field in a checkpoint: its points in the whole grid, and on this rank. */
export interface Persistent {
  readonly field: Field;
  readonly whole: Box;
  readonly own: Box;
  readonly isOptional: boolean;
}

type UniformSource = (moment: Moment, setup: Setup) => readonly number[];

const listed = (value: number | readonly number[]): readonly number[] =>
  typeof value === 'number' ? [value] : value;

export class Workspace {
  /** The first member. Of the others, only the numbers that go through `tables`, uniforms and feeds can differ. */
  readonly setup: Setup;
  readonly program: Program;
  readonly grid: Grid;
  readonly block: Block;
  /** The cells of the block. */
  readonly own: Box;
  readonly tables: Tables;
  /** What stands for the literals of the program that differ between members. */
  readonly literals: ReadonlyMap<string, Field>;
  /** The state that kernels read: the solution, which holds each stage in turn, unless `withState` gave another. */
  readonly state: Field;
  /** The solution, whatever the state is. Where stages lie elsewhere, the sound is linearised about it. */
  readonly reference: Field;
  /** The state that decides the nonlinear weights, if `withState` was given such a state. */
  readonly frozen?: Field;
  /** For each axis: the coordinate, the spacing, its inverse, and the inverse of the distance to the next point. */
  readonly metrics: readonly Field[];
  /** Under a symmetry: the areas of the inner and the outer face over the volume, their mean, and the volume. */
  readonly shells?: Field;
  /** In a plasma that makes its own electric field: the field and its potential. */
  readonly electric?: Field;
  /** The members of `Cell` that follow the state and the metrics, and whether each is a list. */
  readonly members: ReadonlyMap<string, { source: Loadable; isList: boolean }>;
  /** Holds the values that the host writes before each stage. */
  readonly uniforms = newPool('uniforms');
  /** The time step: a constant, or what the device or the host has chosen. */
  readonly stepSize: Loadable;
  /** The time of the stage, which the device keeps if it chooses the steps. */
  readonly stageTime: Field;
  /** The fields that have declared a place in a checkpoint, by their names there. */
  readonly persistent = new Map<string, Persistent>();
  readonly feeds: Feed[] = [];
  /** The uniforms that follow from the moment. */
  readonly uniformSources: { readonly field: Field; readonly source: UniformSource }[] = [];
  private readonly sharedFields = new Map<string, Field>();

  /** The samples have one structure, and show which numbers differ between the members of a batch. */
  constructor(
    samples: readonly Setup[],
    readonly target: Target,
    readShader: ReadShader,
  ) {
    [this.setup] = samples;
    this.program = composeProgram(this.setup, target.precision, readShader);
    const { grid, nvars, physics, split, timing, spec, parabolic, additive } = this.setup;
    this.grid = grid;
    this.own = split.own;
    const derivesTwice =
      this.has('viscous_flux') ||
      (this.has('diffused') && spec.space.parabolic.form === 'nonconservative-2stage');
    const reach = derivesTwice ? parabolic.order : 0;
    const halo = Math.max(grid.ghost, split.comm.size > 1 ? reach : 0);
    const isAligned = target.isWide && this.own.size[0] >= SHORTEST_ALIGNED_ROW;
    this.block = new Block(grid, this.own, halo, isAligned ? SECTOR_ENTRIES : 1);
    this.tables = new Tables(samples);
    this.literals = new Map(
      this.tables
        .numbers((member) => literalsOf(member, target.precision))
        .flatMap((source, i) => (typeof source === 'number' ? [] : [[this.program.adjustable[i], source]])),
    );
    this.state = this.field('state', nvars, { checkpoint: 'required' });
    this.reference = this.state;
    this.metrics = grid.axes.map((axis) => this.table(metricsOf(this.setup, axis)));
    const shells = radialMetricsOf(this.setup);
    this.shells = shells && this.table(shells);
    const onDevice = (name: string): Field => this.field(name, 1, { place: 'global' });
    if (additive) this.stepSize = this.uniform(1, ({ dt = 0 }) => [dt]);
    else this.stepSize = 'dt' in timing ? [timing.dt] : onDevice('time step');
    this.stageTime =
      'dt' in timing || additive ? this.uniform(1, ({ time }) => [time]) : onDevice('stage time');
    if (physics.electric?.selfConsistent)
      this.electric = this.field('electric field', 2, { place: { along: [0] } });
    this.members = new Map([
      ['time', { source: this.stageTime, isList: false }],
      ...Object.keys(physics.members ?? {}).map((name) => [name, this.memberOf(name)] as const),
    ]);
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

  /** Whether the equations have any of some terms. */
  has(...terms: EquationTerm[]): boolean {
    return terms.some((term) => this.setup.terms.has(term));
  }

  /** Declares a field, which starts as zeros. */
  field(name: string, components: number, metadata: Metadata = {}): Field {
    const { place = 'cells', box, checkpoint, isCorrection, isShared } = metadata;
    const make = (): Field => {
      const { length, ...layout } = this.block.layOut(components, place, box);
      const buffer = { ...realBuffer(name, length), holdsCorrections: isCorrection };
      const field = { ...layout, buffer, metadata };
      if (checkpoint) this.keep(name, field, checkpoint);
      return field;
    };
    return isShared ? this.shared(`${name} ${components}`, make) : make();
  }

  /** New fields of one size in one buffer, since a kernel can bind only a few. */
  fields(name: string, count: number, components: number): Field[] {
    const all = this.field(name, count * components);
    return times(count, (i) => componentsOf(all, i * components, components));
  }

  /** Gives a declared field, or some of its components, a place in checkpoints. */
  keep(name: string, field: Field, checkpoint: Checkpointing = 'required'): void {
    const { whole, own = { ...whole, size: whole.size.map(() => 0) } } = this.block.pointsOf(placeOf(field));
    this.persistent.set(name, { field, whole, own, isOptional: checkpoint === 'optional' });
  }

  /** A field that all kernels which ask for its name share. */
  shared(name: string, make: () => Field): Field {
    return cached(this.sharedFields, name, make);
  }

  /** A field that the host fills once, ghost points too. It is the same for all members of a batch, unless it is a function of their setups. */
  table(value: SpaceValue | ((setup: Setup) => SpaceValue), box: Box = this.block.padded): Field {
    const { block, tables, setup, own } = this;
    const { axes, at } = typeof value === 'function' ? value(setup) : value;
    const components = listed(at((overlap(box, own) as Box).start)).length;
    const { length, ...layout } = block.layOut(components, { along: axes }, box);
    const entriesOf = ({ at }: SpaceValue): Float64Array =>
      tabulated(overlap(box, block.known) as Box, layout, length, (index) => listed(at(index)));
    if (typeof value !== 'function') return tables.constant(layout, entriesOf(value));
    return tables.field(layout, (member) => entriesOf(value(member)));
  }

  /** Numbers that the host gives each member: for each moment from `source`, or else whenever it sets them. */
  uniform(count: number, source?: UniformSource): Field {
    this.uniforms.length += count;
    const field = uniformField(this.uniforms, this.uniforms.length - count, count, this.grid.ndims);
    if (source) this.uniformSources.push({ field, source });
    return field;
  }

  private memberOf(name: string): { source: Loadable; isList: boolean } {
    const { setup, electric } = this;
    const of = <T = SpaceValue>({ physics }: Setup): T => physics.members?.[name] as T;
    const member = of<SpaceValue | TimeValue>(setup);
    const sample = sampleOf(member, setup);
    let source: Loadable;
    // The member lists the electric field below, at and above the point.
    if (electric && name === setup.physics.electric?.member)
      source = { ...remapped(electric, 0, -1), components: 3, componentStride: 1 };
    else if ('when' in member)
      source = this.uniform(listed(sample).length, ({ time }, one) => listed(of<TimeValue>(one).when(time)));
    else if (member.axes.length > 0) source = this.table(of);
    else source = this.tables.numbers((one) => listed(sampleOf(of(one), one)));
    return { source, isList: typeof sample !== 'number' };
  }
}
