/** Works out from the names in a file what its arrays are: one number, a list, or the state of a fluid. */

import { times } from '../../arrays.js';
import { Fault, nearestWord, quote } from '../../errors.js';
import { letterOf } from './axes.js';
import { type DataSource, listed, nameAmong, type Request, withoutUnit } from './source.js';

/** The arrays to interpolate, and how to give their values. */
export interface Selection {
  readonly names: readonly string[];
  /** For a state with names: the array of each key, or of each part of a vector. A part without an array is zero. */
  readonly keys?: Readonly<Record<string, number | readonly (number | undefined)[]>>;
  readonly isNumber?: boolean;
}

const SCALARS = {
  density: /^(density|rho|ρ|dens)$/,
  depth: /^(depth|water_depth|h)$/,
  pressure: /^(pressure|p|pres|press)$/,
  energy: /^(energy|total_energy|rho_?e|e)$/,
};

/** For each vector: its names beside the letter of an axis, its prefixes before u, v or w, and its names in 1D. */
const VECTORS = {
  velocity: ['velocity|vel|u|v', '', 'velocity|vel'],
  momentum: ['momentum|mom|discharge|q', 'rho_?|h_?', 'momentum|discharge|q'],
  magnetic: ['magnetic|b', '(?!)', '(?!)'],
};

/** What often stands beside a state, and is no part of it. */
const BESIDE =
  /^((total_|internal_)?energy|e|magnetic_pressure|(velocity_)?divergence|vorticity.*|q_criterion|surface|topography|bed|elevation|iblank|wall_distance|mean_.*|index|length)$/;

/** These follow from the state of a gas, but water may carry them as passive scalars. */
const OF_GAS = /^(temperature|t|entropy)$/;
const SPEED = /^(speed|mach)$/;

const plain = (name: string): string =>
  withoutUnit(name)
    .toLowerCase()
    .replace(/[\s-]+/g, '_');

/** Such as `density`, or `velocity 1` for the part along the second axis. */
function roleOf(name: string, axes: readonly string[]): string | undefined {
  const word = plain(name);
  const scalar = Object.entries(SCALARS).find(([, pattern]) => pattern.test(word));
  if (scalar) return scalar[0];
  const letters = axes.map(letterOf);
  for (const [vector, [roots, prefixes, alone]] of Object.entries(VECTORS)) {
    const forms = [
      `(?:${roots})_?([xyzr])`,
      `([xyzr])_?(?:${roots})`,
      `(?:${prefixes})([uvw])`,
      `(?:${roots}):([012])`,
    ];
    const [, ...marks] = new RegExp(`^(?:${forms.join('|')})$`).exec(word) ?? [];
    const mark = marks.find(Boolean);
    if (mark) {
      const usual = Math.max(0, ...['xyz', 'uvw', '012'].map((kind) => kind.indexOf(mark)));
      const letter = mark === 'r' ? mark : 'xyz'[usual];
      return `${vector} ${letters.includes(letter) ? letters.indexOf(letter) : usual}`;
    }
    if (new RegExp(`^(${alone})$`).test(word)) return axes.length === 1 ? `${vector} 0` : `${vector} size`;
  }
  return undefined;
}

/** For a time average, the name of what was averaged. */
const averagedIn = (name: string): string | undefined => /^mean_(.+)/.exec(plain(name))?.[1];

class Roles {
  private readonly found = new Map<string, string[]>();
  readonly others: string[] = [];

  constructor(
    readonly source: DataSource,
    readonly names: readonly string[],
    /** Whether the user has listed the names. Then none is passed over, and an average may stand for its quantity. */
    readonly isListed: boolean,
  ) {
    const taken = names.map((name) => roleOf(name, source.axes));
    for (const [i, name] of names.entries()) {
      const asAverage = isListed ? this.roleOfAverage(name) : undefined;
      const role = taken[i] ?? (taken.includes(asAverage) ? undefined : asAverage);
      if (role) this.found.set(role, [...(this.found.get(role) ?? []), name]);
      else this.others.push(name);
    }
  }

  private roleOfAverage(name: string): string | undefined {
    return roleOf(averagedIn(name) ?? '', this.source.axes);
  }

  /** Refuses to pass over an average that is all that the file tells of a motion or a field. */
  checkAverages(): void {
    const lost = this.others.find((name) => {
      if (SPEED.test(averagedIn(name) ?? '')) return !this.moves;
      const [root, part] = this.roleOfAverage(name)?.split(' ') ?? [];
      const roots = root === 'magnetic' ? [root] : ['velocity', 'momentum'];
      return (
        part && !roots.some((one) => (part === 'size' ? this.has(one) : this.found.has(`${one} ${part}`)))
      );
    });
    if (lost && !this.isListed)
      throw this.unclear(`it is unclear whether the average ${quote(lost)} is a part of the state`);
  }

  /** Refuses a listed name that a state has no place for. A vector's last parts are left out only if they are zero. */
  checkUsed(used: readonly string[]): void {
    const [, [unused] = []] =
      [...this.found].find(([role, [name]]) => !/\d$/.test(role) && !used.includes(name)) ?? [];
    if (unused && this.isListed) throw this.unclear(`${quote(unused)} has no place in that state`);
  }

  has(root: string): boolean {
    return [...this.found.keys()].some((role) => role.split(' ')[0] === root);
  }

  private get moves(): boolean {
    return this.has('velocity') || this.has('momentum');
  }

  one(role: string): string | undefined {
    const names = this.found.get(role) ?? [];
    if (names.length < 2) return names[0];
    throw this.unclear(`${listed(names)} stand for the same quantity`);
  }

  /** The name of each part, as far as the last that is not zero throughout, or as far as `least`. */
  vector(root: string, least: number = 0): (string | undefined)[] {
    const parts = times(3, (k) => this.one(`${root} ${k}`));
    const size = this.one(`${root} size`);
    if (size && !parts.some(Boolean))
      throw this.unclear(`${quote(size)} does not say along which axis it is`);
    const isUsed = (name: string | undefined, k: number): boolean =>
      k < least ||
      (name !== undefined &&
        (k < this.source.axes.length || this.source.read(name).some((value) => value !== 0)));
    return parts.slice(0, 1 + parts.findLastIndex(isUsed));
  }

  /** The names that have no role and do not follow from the state. A speed follows only if its direction is there. */
  get unknown(): string[] {
    if (this.isListed) return this.others;

    const patterns = [BESIDE, ...(this.has('density') ? [OF_GAS] : []), ...(this.moves ? [SPEED] : [])];
    return this.others.filter((name) => !patterns.some((pattern) => pattern.test(plain(name))));
  }

  unclear(problem: string): Error {
    const remedy =
      'Choose with { variable: NAME }, or with a list of names: those of a state, such as density, u and pressure, or the conserved variables in their order.';
    return new Fault(`holds ${listed(this.names)}, but ${problem}. ${remedy}`);
  }
}

/** Other names become keys too, so that the model takes its passive scalars, and warns of the rest. */
function primitiveState(roles: Roles): Selection {
  const names: string[] = [];
  const placeOf = (name: string): number => names.push(name) - 1;
  const keys: Record<string, number | (number | undefined)[]> = {};
  for (const key of roles.has('density') && roles.has('pressure') ? ['density', 'pressure'] : ['depth'])
    keys[key] = placeOf(roles.one(key) as string);
  for (const key of ['velocity', 'magnetic'].filter((root) => roles.has(root)))
    keys[key] = roles.vector(key).map((name) => (name === undefined ? name : placeOf(name)));
  for (const name of roles.unknown) keys[withoutUnit(name)] = placeOf(name);
  roles.checkAverages();
  roles.checkUsed(names);
  return { names, keys };
}

function conservedState(roles: Roles): Selection {
  const [isWater, isPlasma] = [!roles.has('density'), roles.has('magnetic')];
  const parts = isPlasma ? 3 : roles.source.axes.length;
  const [mass, momentum] = [isWater ? 'depth' : 'density', roles.vector('momentum', parts)];
  const names = [
    roles.one(mass),
    ...momentum,
    ...(isPlasma ? roles.vector('magnetic', 3) : []),
    ...(isWater ? [] : [roles.one('energy')]),
  ];
  if (momentum.length > parts || names.includes(undefined)) {
    const needed = `${isWater ? 'discharge' : 'momentum'} along ${'xyz'.slice(0, parts).split('').join(', ')}`;
    throw roles.unclear(
      `conserved variables must have the ${mass}, the ${needed}${isWater ? '' : ', and the energy'}`,
    );
  }
  roles.checkAverages();
  const { unknown } = roles;
  if (unknown.length > 0) throw roles.unclear(`it is unclear where ${listed(unknown)} belongs in a state`);
  return { names: names as string[] };
}

export function selectionOf(source: DataSource, { variable, as }: Request): Selection {
  const { names: all, variables } = source;
  if (typeof variable === 'string') return { names: [nameAmong(variable, all)], isNumber: true };
  if (!variable && variables) return { names: variables, isNumber: variables.length === 1 };
  const names = variable?.map((name) => nameAmong(name, all)) ?? all;
  if (names.length === 0) throw new Fault(`has no values beside its coordinates ${listed(source.axes)}.`);
  if (!variable && names.length === 1 && (as || plain(names[0]) !== 'depth'))
    return { names, isNumber: true };
  const roles = new Roles(source, names, Boolean(variable));
  const [isGas, hasMass] = [roles.has('density'), roles.has('density') || roles.has('depth')];
  if (hasMass && roles.has('momentum')) {
    if (roles.has('velocity') || (roles.has('pressure') && (variable || !roles.has('energy'))))
      throw roles.unclear('that mixes conserved and primitive variables');
    return variable ? { names } : conservedState(roles);
  }
  if (isGas ? roles.has('pressure') : hasMass) return primitiveState(roles);
  if (isGas && (roles.has('velocity') || !variable)) {
    const misspelt = roles.others.find((name) => nearestWord(plain(name), ['pressure']));
    throw roles.unclear(
      `a gas needs its pressure${misspelt ? `, and ${quote(misspelt)} may be misspelt` : ''}`,
    );
  }
  if (variable) return { names };
  throw roles.unclear('it is unclear which are wanted, and in which order');
}
