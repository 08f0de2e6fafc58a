/** Checksums of a case's numbers. They are compared within rounding, since ranks and machines round otherwise. */
import { mapValues, product, times } from '../arrays.js';
import { indexIn } from '../case/grid.js';
import type { SpaceValue, TimeValue } from '../models/model.js';
import type { Setup } from './setup.js';

/** A weighted sum of some numbers, and the sum of their sizes. */
type Checksum = [number, number];
export type Checksums = Readonly<Record<string, Checksum>>;

const ROUNDING = 1e-10;
/** Its multiples, less their whole parts, are weights that do not repeat. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** What varies in time is sampled at these times. */
const TIMES = times(41, (i) => 2 ** (i / 2 - 10));

/** Adds the numbers of the item that has some position in a list. */
function add(checksum: Checksum, position: number, numbers: ArrayLike<number>): Checksum {
  for (let i = 0; i < numbers.length; i++) {
    if (!Number.isFinite(numbers[i])) continue;
    checksum[0] += numbers[i] * (1 + (((position * numbers.length + i) * GOLDEN_RATIO) % 1));
    checksum[1] += Math.abs(numbers[i]);
  }
  return checksum;
}

const ofLists = (lists: readonly ArrayLike<number>[]): Checksum =>
  lists.reduce<Checksum>((checksum, numbers, i) => add(checksum, i, numbers), [0, 0]);

function ofMember(member: SpaceValue | TimeValue, { grid, split: { own, comm } }: Setup): Checksum {
  if ('when' in member) return ofLists(TIMES.map((time) => [member.when(time)].flat()));
  const box = { ...own, size: own.size.map((count, axis) => (member.axes.includes(axis) ? count : 1)) };
  // Of the ranks that hold the same values, the first counts them.
  const isFirst = own.start.every((first, axis) => first === 0 || member.axes.includes(axis));
  const checksum: Checksum = [0, 0];
  for (let point = isFirst ? product(box.size) : 0; point-- > 0; ) {
    const index = indexIn(box, point);
    const position = index.reduceRight((outer, i, axis) => outer * grid.size[axis] + i, 0);
    const value = member.at(index);
    add(checksum, position, typeof value === 'number' ? [value] : value);
  }
  return [...comm.allreduce(checksum, 'add')] as Checksum;
}

function checksumsFor(setup: Setup): Checksums {
  const { grid, physics, zones, body = [], solver } = setup;
  const switches = [
    setup.positivity,
    setup.entropyFix,
    setup.carbuncleFix,
    solver.hyp_flux_split,
    solver.dirichlet_at === 'face',
    setup.glm_gee.ee_mode === 'yeps',
    physics.electric?.selfConsistent ?? false,
    solver.ko_order,
  ];
  return {
    ...mapValues(physics.members ?? {}, (member) => ofMember(member, setup)),
    'grid spacing': ofLists(grid.coordinates.map((axis) => axis.map((x) => x - axis[0]))),
    'grid origin': ofLists(grid.coordinates.map(([first]) => [first])),
    'boundary data': ofLists(zones.flatMap(({ data }) => (data ? [...data.levels, data.times ?? []] : []))),
    'immersed body': ofLists(body.flatMap(({ corners }) => corners)),
    'immersed ramp': ofLists(TIMES.map((time) => [Math.min(1, physics.immersed?.ramp(time) ?? 1)])),
    'longest step': ofLists([[solver.max_dt ?? 0]]),
    'scheme switches': ofLists([switches.map(Number)]),
  };
}

const known = new WeakMap<Setup, Checksums>();

/** Those of all that `settingsOf` leaves out. All ranks that share the grid call this. */
export function checksumsOf(setup: Setup): Checksums {
  if (!known.has(setup)) known.set(setup, checksumsFor(setup));
  return known.get(setup) as Checksums;
}

/** Whether the checksums of some name differ. One that either side lacks does not. */
export function differs(name: string, a: Checksums, b: Checksums, tolerance: number): boolean {
  return Math.abs(a[name]?.[0] - b[name]?.[0]) > tolerance * (a[name]?.[1] + b[name]?.[1]);
}

export const anyDiffers = (a: Checksums = {}, b: Checksums = {}): boolean =>
  Object.keys(a).some((name) => differs(name, a, b, ROUNDING));
