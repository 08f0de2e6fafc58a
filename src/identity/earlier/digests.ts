/**
 * The releases 00a64f6 and 9aac5a2 stored digests and checksums of a case, in place of its identity. Only the upgrades of the
 * stored formats use this folder: they compute the old numbers from today's case, and where those agree with a file's, the
 * file gets today's identity. So nothing here may change what it gives.
 */

import { createHash } from 'node:crypto';
import { mapValues, product, times } from '../../arrays.js';
import { refuse } from '../../errors.js';
import { bytesOf } from '../../formats/array-output.js';
import type { Boundary } from '../../importers/case/boundaries.js';
import type { LazyCase } from '../../importers/case/case.js';
import {
  MUSCL_OPTIONS,
  SOLVER_OPTIONS,
  type SolverSettings,
  WENO_OPTIONS,
} from '../../importers/case/keywords.js';
import { MODELS } from '../../importers/case/models/index.js';
import { type OptionTable, type Resolved, resolveOptions } from '../../input/options.js';
import { withRange } from '../../mesh/grid.js';
import { type GridArray, type LazyArray, slabsOf, valuesIn } from '../../mesh/grid-array.js';
import { digestOf } from '../../node/archive.js';
import { ALONE } from '../../parallel/communicator.js';
import type { Setup } from '../../setup/setup.js';
import { setupOf } from '../../setup/setup-of.js';

import type { DmdChoices } from '../../spec/job-choices.js';
import { FaultLog } from '../../spec/quirks.js';
import { splitsSound } from '../../spec/space.js';
import type { Tolerances } from '../../spec/time/additive-scheme.js';
import { Checksum } from '../checksum.js';
import type { Identity } from '../identity.js';
import { EARLIER_MODELS, type EarlierMember, type EarlierModel } from './models.js';

export interface SetCase {
  readonly case: LazyCase;
  readonly setup: Setup;
}

/** A weighted sum of some numbers, and the sum of their sizes. The first release has none. */
export type EarlierChecksums = Readonly<Record<string, readonly number[]>>;

/** In an upgraded identity, it stands for a value that is unknown, but is not today's. */
export const OTHER = new Checksum(Infinity, 0);

/** The identity of stored work, given whether its old digest is that of today's work. */
export const identityIf = (isSame: boolean, now: Identity): Identity =>
  isSame ? now : { ...now, 'the digest from an earlier release': OTHER };

function keywordsOf<Table extends OptionTable>(
  table: Table,
  section: 'solver' | 'physics' | 'weno' | 'muscl',
  { case: given, setup: { grid, nvars } }: SetCase,
): Resolved<Table> {
  return resolveOptions(table, section, given[section], { ndims: grid.ndims, nvars }, refuse);
}

function modelOf(one: SetCase): EarlierModel & { solver: SolverSettings } {
  const solver = keywordsOf(SOLVER_OPTIONS, 'solver', one);
  const physics = keywordsOf(MODELS[solver.model].options, 'physics', one);
  return { ...EARLIER_MODELS[solver.model](physics, one.setup, solver), solver };
}

function zonesOf({ case: given, setup: { grid, nvars } }: SetCase): object[] {
  return given.boundaries.flatMap((boundary: Boundary) => {
    const { type, axis, side, extent = grid.axes.map(() => [-Infinity, Infinity]) } = boundary;
    const ranges = extent.map(([low, high], other) => grid.between(other, low, high));
    const covered = { start: ranges.map(([first]) => first), size: ranges.map(([, count]) => count) };
    const ghosts = withRange(covered, axis, side === 'low' ? -grid.ghost : grid.size[axis], grid.ghost);
    const box = type === 'sponge' ? covered : ghosts;
    const { values = Array(nvars).fill(0), velocity = grid.axes.map(() => 0) } = boundary;
    const { density = 0, pressure = 0, degree = 0, name = '' } = boundary;
    const { temperature, gradient, temperature_gradient, scalars } = boundary;
    const numbers = { values, density, velocity, pressure, degree, name };
    const rare = { temperature, gradient, temperature_gradient, scalars };
    return product(box.size) > 0 ? { type, axis, side, extent, box, ...numbers, ...rare } : [];
  });
}

/** The digest of the schemes, the constants and the boundaries. */
export function settingsDigest(one: SetCase): string {
  const { tableau, timing, characteristic, spec } = one.setup;
  const { solver, shaders, constants } = modelOf(one);
  const { hyp_space_scheme, par_space_type, par_space_scheme, positivity = false } = solver;
  const schemes = [hyp_space_scheme, par_space_type, par_space_scheme, positivity];
  const settings = [
    [...schemes, solver.ko_dissipation, solver.riemann_solver],
    shaders,
    constants,
    keywordsOf(WENO_OPTIONS, 'weno', one),
    keywordsOf(MUSCL_OPTIONS, 'muscl', one),
    tableau,
    zonesOf(one),
    'cfl' in timing && timing.cfl,
  ];
  return digestOf([settings, spec.wgsl.map(({ text }) => text), spec.quirks !== 'none', characteristic]);
}

/** The digest of a whole case on one rank. */
export function caseDigest(one: SetCase): string {
  const { grid, initial, timing, spec } = one.setup;
  const origin = grid.axes.map(() => 0);
  const members = Object.values(modelOf(one).members ?? {}).flatMap((member) =>
    'at' in member ? member.at(origin) : member.when(0),
  );
  const fields = Object.values(spec.fields).map((array) => valuesIn(array, grid.size));
  const checksums = [...grid.coordinates, initial, members, ...fields].map((values) =>
    Float64Array.from(values)
      .reduce((total, value, i) => total + Math.abs(value) * (1 + (i % 7)), 0)
      .toPrecision(9),
  );
  return digestOf([settingsDigest(one), grid.size, timing.end, checksums]);
}

const spread = (count: number): number => (count * ((1 + Math.sqrt(5)) / 2)) % 1;
const TIMES = times(41, (i) => 2 ** (i / 2 - 10));

function add(checksum: number[], first: number, numbers: ArrayLike<number>): number[] {
  for (let i = 0; i < numbers.length; i++) {
    if (!Number.isFinite(numbers[i])) continue;
    checksum[0] += numbers[i] * (1 + spread(first + i));
    checksum[1] += Math.abs(numbers[i]);
  }
  return checksum;
}

const ofList = (numbers: ArrayLike<number>): number[] => add([0, 0], 0, numbers);
const ofAll = (lists: readonly ArrayLike<number>[]): number[] =>
  lists.reduce<number[]>((checksum, numbers, i) => add(checksum, i * numbers.length, numbers), [0, 0]);
const ofText = (value: unknown): number[] =>
  ofList(Array.from(JSON.stringify(value), (letter) => letter.charCodeAt(0)));

function tolerancesOf(given: Tolerances | undefined): object | undefined {
  if (given?.kind !== 'petsc') return given;
  const { kind, step, newton, linear } = given;
  return {
    kind,
    ts_rtol: step.relative,
    ts_atol: step.absolute,
    snes_rtol: newton.relative,
    snes_atol: newton.absolute,
    snes_stol: newton.shortestStep,
    ksp_rtol: linear.relative,
    ksp_atol: linear.absolute,
  };
}

function checksumsOf(one: SetCase): EarlierChecksums {
  const { grid, physics, body, spec, additive, history, probes } = one.setup;
  const [{ solver, members = {} }, { boundaries }] = [modelOf(one), one.case];
  const indexAt = (sample: number): number[] =>
    grid.size.map((count, axis) => Math.floor(count * spread(sample * (axis + 1))));
  const ofMember = (member: EarlierMember): number[] =>
    ofAll(
      'when' in member
        ? TIMES.map((time) => [member.when(time)].flat())
        : times(32, (sample) => [member.at(indexAt(sample))].flat()),
    );
  function ofField(array: GridArray | undefined): number[] {
    let [checksum, first] = [[0, 0], 0];
    for (const slab of array ? slabsOf(array, grid.size) : [])
      [checksum, first] = [add(checksum, first, slab), first + slab.length];
    return checksum;
  }
  const { name, implicit, superSteps, adaptivity, tolerances, newton } = additive ?? {};
  const switches = [
    one.setup.positivity,
    one.setup.entropyFix,
    one.setup.carbuncleFix,
    splitsSound(spec.space),
    solver.dirichlet_at === 'face',
    !spec.output.writesCompanion,
    physics.electric?.selfConsistent ?? false,
    solver.ko_order,
  ];
  const varying = boundaries.flatMap((boundary) => Object.values(boundary.varying ?? {}));
  return {
    ...mapValues(members, ofMember),
    'topography array': ofField(spec.fields.topography),
    'material array': ofField(spec.fields.material),
    'advection_field array': ofField(spec.fields.advection),
    'grid spacing': ofAll(grid.coordinates.map((axis) => axis.map((x) => x - axis[0]))),
    'grid origin': ofAll(grid.coordinates.map(([first]) => [first])),
    // A plasma's walls had data too, which follow from the initial state.
    ...(solver.model !== 'mhd' && {
      'boundary data': ofAll(
        boundaries.flatMap(({ data }) => (data ? [...data.levels, data.times ?? []] : [])),
      ),
    }),
    'varying boundaries': ofAll(varying.map((values) => (typeof values === 'function' ? values(0) : values))),
    'immersed body': ofAll(body?.surface?.flatMap(({ corners }) => corners) ?? []),
    'immersed shapes': ofList(body?.distances?.map((gap) => Math.min(gap, 0)) ?? []),
    'immersed slip': ofList([Number(physics.immersed?.slips ?? false)]),
    'immersed ramp': ofAll(TIMES.map((time) => [Math.min(1, physics.immersed?.ramp(time) ?? 1)])),
    symmetry: ofList([[undefined, 'cylindrical', 'spherical'].indexOf(spec.symmetry)]),
    'longest step': ofList([solver.max_dt ?? 0]),
    'additive scheme': ofText([
      name,
      implicit,
      superSteps,
      adaptivity,
      tolerancesOf(tolerances),
      newton?.isOneStep,
    ]),
    'scheme switches': ofList(switches.map(Number)),
    history: ofText(history.map((column) => column.name)),
    probes: ofAll(probes),
    scalars: ofText(physics.variables),
    'start of averages': ofList([solver.average_from]),
  };
}

/** The names of the stored checksums that are not those of a case. */
export function changedChecksums(stored: EarlierChecksums = {}, one: SetCase): string[] {
  const now = checksumsOf(one);
  return Object.keys(stored).filter(
    (name) => Math.abs(stored[name][0] - now[name]?.[0]) > 1e-10 * (stored[name][1] + now[name]?.[1]),
  );
}

/** The digest of what a reduced model is trained on: the cases at the corners of its ranges, or runs that were made elsewhere. */
export function originDigest(source: {
  readonly subject: Readonly<Record<'parameters' | 'variables' | 'outputs' | 'end', unknown>>;
  readonly firstPoints: unknown;
  readonly corners?: readonly SetCase[];
  readonly runs?: readonly (readonly Float64Array[])[];
}): string {
  const { subject, firstPoints, corners, runs = [] } = source;
  const { parameters, variables, outputs, end } = subject;
  if (corners) return digestOf([corners.map(caseDigest), parameters, variables, outputs]);
  const sums = runs.flat().map((values) => values.reduce((total, value, i) => total + value * (i + 1), 0));
  return digestOf([parameters, firstPoints, variables, end, sums]);
}

/** The digests of the choices of a DMD's training, by the first release and by the second. */
export function dmdDigests({ window, sampledSteps, ...dmd }: DmdChoices): string[] {
  const first = {
    mode: dmd.task,
    type: 'DMD',
    rdim: dmd.rank,
    sampling_frequency: dmd.stepsPerSample,
    component_mode: dmd.isPerVariable ? 'component-wise' : 'monolithic',
    save_to_file: dmd.savesModel,
    dmd_num_win_samples: window < Infinity ? window : undefined,
    dmd_dirname: dmd.directory,
    dmd_write_snapshot_mat: dmd.savesSamples,
    window,
  };
  return [first, { ...first, sampledSteps }].map(digestOf);
}

/** A boundary that varies in time was a function with this text. */
const VARYING = '(time) => blame(face.path, () => onFace(name, at, face, time)[0])';

/** The keywords that a model did not have, and so were not filled in when its folder was read. */
const LATER_KEYWORDS: Readonly<Record<string, RegExp>> = {
  euler1d: /^(Re|Pr|Minf|rho_ref|p_ref|R|HB|ib_.*)$/,
  euler2d: /^(Re|Pr|Minf|rho_ref|p_ref|R|HB|gravity_type)$/,
  navierstokes2d: /^gravity_type$/,
  navierstokes3d: /^gravity_type$/,
  'shallow-water-1d': /^coriolis/,
  numa2d: /^Omega$/,
  numa3d: /^mu$/,
};

function physicsOf({ physics, solver: { model }, origin }: LazyCase): unknown {
  if (!physics || origin?.kind !== 'folder') return physics;
  const kept = Object.fromEntries(
    Object.entries(physics).filter(([name]) => !LATER_KEYWORDS[model]?.test(name)),
  );
  return model === 'euler1d' ? { ...kept, gravity: Number(kept.gravity) } : kept;
}

/** Whether a folder gets a correction of HyPar's numbers. The releases made none, so their results are of another case. */
export function isCorrected({ spec }: Setup): boolean {
  const [faults, reports] = [new FaultLog(spec.quirks), [] as string[]];
  if (spec.quirks === 'minor') setupOf(spec, () => {}, ALONE, { faults });
  faults.report((path) => reports.push(path));
  return reports.length > 0;
}

/** The digest of a run of a sweep, which took in every number and word of its case. `input` stood in for what a function hides. */
export function sweepDigest(
  { case: given, setup, settings }: SetCase & { settings?: object },
  input: string,
): string {
  function hashOf(arrays: Iterable<ArrayBufferView>): string {
    const hash = createHash('sha256');
    for (const array of arrays) hash.update(bytesOf(array));
    return hash.digest('hex');
  }
  function plain(value: unknown): unknown {
    if (typeof value === 'function') return ['at' in value ? VARYING : `${value}`, input];
    if (typeof value !== 'object' || value === null) return typeof value === 'string' ? value : [`${value}`];
    if (ArrayBuffer.isView(value)) return hashOf([value]);
    if ('read' in value) return hashOf(slabsOf(value as LazyArray, setup.grid.size));
    if (Array.isArray(value)) return value.map(plain);
    if ('text' in value && 'name' in value) return value.text;
    return Object.entries(value)
      .filter(([, part]) => part !== undefined)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, part]) => [name, plain(part)]);
  }
  // These defaults were written into the case.
  const { cfl, implicit, super_steps } = given.solver;
  const solver = {
    ...((implicit || super_steps) && { time_scheme: 'rk', time_scheme_type: 'ssprk3' }),
    ...given.solver,
    ...(cfl === 'auto' && 'cfl' in setup.timing && { cfl: setup.timing.cfl }),
    on_unphysical: given.solver.on_unphysical ?? (given.origin?.kind === 'module' ? 'stop' : 'warn'),
  };
  const ofFolder = settings && { ...settings, on_unphysical: solver.on_unphysical };
  return digestOf(plain([{ ...given, solver, physics: physicsOf(given), origin: undefined }, ofFolder]));
}
