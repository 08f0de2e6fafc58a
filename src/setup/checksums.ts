/** Checksums of a case's numbers. They are compared within rounding, since ranks and machines round otherwise. */

import { cached, denseStrides, dot, forEachIndex, mapValues, times } from '../arrays.js';
import { type GridArray, valuesIn } from '../mesh/grid-array.js';
import { SYMMETRIES } from '../mesh/symmetry.js';
import type { SpaceValue, TimeValue } from '../physics/model.js';
import { splitsSound } from '../spec/space.js';
import type { Setup } from './setup.js';

/** A weighted sum of some numbers, and the sum of their sizes. */
type Checksum = [number, number];
export type Checksums = Readonly<Record<string, Checksum>>;

const ROUNDING = 1e-10;
/** Its multiples, less their whole parts, are weights that do not repeat. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** What varies in space is sampled at this many points, and what varies in time at these times. */
const SAMPLES = 32;
const TIMES = times(41, (i) => 2 ** (i / 2 - 10));

/** Adds some numbers, given the position of the first among all. */
function add(checksum: Checksum, first: number, numbers: ArrayLike<number>): Checksum {
  for (let i = 0; i < numbers.length; i++) {
    if (!Number.isFinite(numbers[i])) continue;
    checksum[0] += numbers[i] * (1 + (((first + i) * GOLDEN_RATIO) % 1));
    checksum[1] += Math.abs(numbers[i]);
  }
  return checksum;
}

const ofLists = (lists: readonly ArrayLike<number>[]): Checksum =>
  lists.reduce<Checksum>((checksum, numbers, i) => add(checksum, i * numbers.length, numbers), [0, 0]);

const ofText = (value: unknown): Checksum =>
  ofLists([Array.from(JSON.stringify(value), (letter) => letter.charCodeAt(0))]);

/** A member follows from a few keywords, or from an array that has a checksum of its own, so samples are enough. */
function ofMember(member: SpaceValue | TimeValue, { grid }: Setup): Checksum {
  if ('when' in member) return ofLists(TIMES.map((time) => [member.when(time)].flat()));
  const indexAt = (sample: number): number[] =>
    grid.size.map((count, axis) =>
      member.axes.includes(axis) ? Math.floor(count * ((sample * (axis + 1) * GOLDEN_RATIO) % 1)) : 0,
    );
  return ofLists(times(SAMPLES, (sample) => [member.at(indexAt(sample))].flat()));
}

/** Each rank reads the rows of its own block. */
function ofArray(array: GridArray, { grid, split: { own, comm } }: Setup): Checksum {
  const checksum: Checksum = [0, 0];
  const [strides, components] = [denseStrides(grid.size), array.length / grid.points];
  const size = own.size.map((count, axis) => (axis ? 1 : count));
  forEachIndex(own.size.with(0, 1), (row) => {
    const start = row.map((i, axis) => own.start[axis] + i);
    add(checksum, components * dot(start, strides), valuesIn(array, grid.size, { start, size }));
  });
  return [...comm.allreduce(checksum, 'add')] as Checksum;
}

/** All of an additive scheme that changes its numbers. A run may be made longer. */
function schemeOf({ additive }: Setup): unknown {
  const { name, implicit, superSteps, adaptivity, tolerances, newton } = additive ?? {};
  return [name, implicit, superSteps, adaptivity, tolerances, newton?.isOneStep];
}

function checksumsFor(setup: Setup): Checksums {
  const { grid, physics, zones, body = [] } = setup;
  const { solver } = keywordsOf(setup);
  const switches = [
    setup.positivity,
    setup.entropyFix,
    setup.carbuncleFix,
    splitsSound(setup.spec.space),
    solver.dirichlet_at === 'face',
    !setup.spec.output.writesCompanion,
    physics.electric?.selfConsistent ?? false,
    solver.ko_order,
  ];
  return {
    ...mapValues(physics.members ?? {}, (member) => ofMember(member, setup)),
    ...Object.fromEntries(
      Object.entries(physics.outputs ?? {}).map(([name, array]) => [`${name} array`, ofArray(array, setup)]),
    ),
    'grid spacing': ofLists(grid.coordinates.map((axis) => axis.map((x) => x - axis[0]))),
    'grid origin': ofLists(grid.coordinates.map(([first]) => [first])),
    'boundary data': ofLists(zones.flatMap(({ data }) => (data ? [...data.levels, data.times ?? []] : []))),
    'varying boundaries': ofLists(
      zones.flatMap(({ varying = {} }) =>
        Object.values(varying).map((values) => (typeof values === 'function' ? values(0) : values)),
      ),
    ),
    'immersed body': ofLists(body.flatMap(({ corners }) => corners)),
    'immersed shapes': ofLists([setup.levelSet?.distances.map((gap) => Math.min(gap, 0)) ?? []]),
    'immersed slip': ofLists([[Number(physics.immersed?.slips ?? false)]]),
    'immersed ramp': ofLists(TIMES.map((time) => [Math.min(1, physics.immersed?.ramp(time) ?? 1)])),
    symmetry: ofLists([[setup.symmetry ? SYMMETRIES[setup.symmetry].power : 0]]),
    ...(physics.stored && { shaders: ofText(physics.shaders) }),
    'automatic step': ofLists([[Number('cfl' in setup.timing && setup.timing.isAuto)]]),
    'longest step': ofLists([[solver.max_dt ?? 0]]),
    'additive scheme': ofText(schemeOf(setup)),
    'scheme switches': ofLists([switches.map(Number)]),
  };
}

/** Those of what a run records. They change no solution, so only a run's own checkpoint has them. */
export const recordingChecksums = ({ history, probes, physics, spec, timing }: Setup): Checksums => ({
  ...(history.length > 0 && { history: ofText(history.map(({ name }) => name)) }),
  ...(probes.length > 0 && { probes: ofLists(probes) }),
  ...(physics.scalars && { scalars: ofText(physics.variables) }),
  'start of averages': ofLists([[spec.measurements.averages?.from ?? 0]]),
  restart_iter: ofLists([[timing.firstStep]]),
  conservation_check: ofLists([[Number(spec.measurements.conservation)]]),
  'steady rate': ofLists([[(spec.steady ?? 0) / (timing.end - timing.start || 1)]]),
});

/** A weight from -1 to 1, by MurmurHash3's finaliser. No smooth change cancels against such weights. */
function weightOf(point: number): number {
  const once = Math.imul(point ^ (point >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) / 2 ** 31;
}

/**
 * One for each variable, from this rank's part of an initial state. Its size is the root of the sum of squares, and its sum
 * is compensated (Kahan, 1965), so that a faint change at a few points shows on a large background. All ranks call this.
 */
export function initialChecksums(
  values: Float64Array,
  { grid, nvars, split: { own, comm } }: Setup,
): Checksums {
  const [strides, [length]] = [denseStrides(grid.size), own.size];
  const [sums, lost] = [new Float64Array(2 * nvars), new Float64Array(nvars)];
  forEachIndex(own.size.with(0, 1), (row, number) => {
    const first = 1 + dot(own.start, strides) + dot(row, strides);
    for (let i = 0, at = number * length * nvars; i < length; i++) {
      const weight = weightOf(first + i);
      for (let v = 0; v < nvars; v++, at++) {
        const term = weight * values[at] - lost[v];
        const total = sums[v] + term;
        lost[v] = total - sums[v] - term;
        sums[v] = total;
        sums[nvars + v] += values[at] * values[at];
      }
    }
  });
  const all = comm.allreduce(sums, 'add');
  return Object.fromEntries(
    times(nvars, (v) => [`initial ${v}`, [all[v], Math.sqrt(all[nvars + v])] as Checksum]),
  );
}

/** The keywords of the case, as the first fingerprints hashed them. */
export const keywordsOf = (setup: Setup) =>
  (setup as Setup & { keywords: Record<'solver' | 'weno' | 'muscl', Record<string, never>> }).keywords;

const known = new WeakMap<Setup, Checksums>();

/** Those of all that `settingsOf` leaves out. All ranks that share the grid call this. */
export const checksumsOf = (setup: Setup): Checksums => cached(known, setup, () => checksumsFor(setup));

/** Whether the checksums of some name differ. One that either side lacks does not. */
export function differs(name: string, a: Checksums, b: Checksums, tolerance: number): boolean {
  return Math.abs(a[name]?.[0] - b[name]?.[0]) > tolerance * (a[name]?.[1] + b[name]?.[1]);
}

export const anyDiffers = (a: Checksums = {}, b: Checksums = {}, tolerance: number = ROUNDING): boolean =>
  Object.keys(a).some((name) => differs(name, a, b, tolerance));
