/** Puts together the WGSL program of a case: its constants, its model, and the schemes that it chose. */

import type { Precision } from '../api.js';
import { mapValues } from '../arrays.js';
import { literalsIn, outlineOf, Program } from '../compiler/program.js';
import { SYMMETRIES } from '../mesh/symmetry.js';
import type { Constant } from '../physics/model.js';
import { deviceChoosesSteps, type Setup, sampleOf } from '../setup/setup.js';
import { VARYING, zoneShaders } from '../spec/boundaries/zone-types.js';
import type { Wgsl } from '../spec/data.js';
import { weightsIn } from '../spec/space.js';
import { isSplit } from '../spec/time/additive-scheme.js';
import { declarationsIn, withTokens } from '../spec/wgsl/tokens.js';
import { declares, realLiteral } from '../spec/wgsl/wgsl.js';
import { checkHooks } from './hooks.js';
import { withOwnNames } from './own-names.js';

/** Gives the text of a file in shaders/. */
export type ReadShader = (path: string) => string;

/** Between these epsilons, a product of four smoothness indicators stays within the range of f64. */
const PRODUCT_EPSILONS = [1e-60, 1e60];
const F32_EPSILONS = [1e-34, 1e30];
/** Double-float arithmetic is not rounded correctly, so it counts a few bits less than it holds. In `mixed`, a margin must hold in f32 too. */
export const MACHINE_EPSILONS: Record<Precision, number> = {
  f32: 2 ** -23,
  mixed: 2 ** -23,
  df64: 2 ** -44,
  f64: 2 ** -52,
};

/** Under a time scheme that cannot keep a scalar within its bounds, it may pass them by this part of their range. */
const SCALAR_SLACK = 0.01;

/** Whether each stage is a mean of Euler steps. */
const keepsBounds = ({ spec: { integrator } }: Setup): boolean =>
  integrator.kind === 'explicit' && /^(euler|rk (1fe|22|ssprk3|tvdrk3))$/.test(integrator.name);

function literal(value: Constant): string {
  if (typeof value === 'boolean') return `${value}`;
  if (typeof value === 'number') return realLiteral(value);
  return `array<real, ${value.length}>(${value.map(realLiteral).join(', ')})`;
}

/** Whether a second derivative is a forward and then a backward difference. */
export function hasOneSidedPairs({ spec, parabolic }: Setup): boolean {
  return spec.space.parabolic.form === 'nonconservative-2stage' && parabolic.order === 2;
}

export const canBeDry = ({ physics, positivity }: Setup): boolean => positivity && physics.dries === true;

/** The limiters whose bits do not depend on the order of their two slopes. */
const SYMMETRIC_LIMITERS = ['minmod', 'gmm', 'superbee'];

function schemeConstants(setup: Setup, precision: Precision): Record<string, Constant> {
  const { spec, epsilons, differenceUnit } = setup;
  const [{ limiting, dissipation }, weights] = [spec.space, weightsIn(spec.space)];
  const hasWideRange = precision === 'f64';
  const [least, most] = hasWideRange ? PRODUCT_EPSILONS : F32_EPSILONS;
  // An epsilon is added to squares of differences, so it is counted in the square of their unit.
  const counted = (given: number): number =>
    given && Math.max(least, Math.min(given / differenceUnit ** 2, most));
  return {
    MAX_EXPONENT: hasWideRange ? 1022 : 126,
    PER_UNIT: 1 / setup.unit,
    PER_DIFFERENCE: 1 / differenceUnit,
    LEAST_EPSILON: least,
    WENO_EPSILON: counted(epsilons.weno),
    WENO6_EPSILON: counted(epsilons.weno6),
    WENO_PRODUCTS_FIT: hasWideRange,
    WENO_LINEAR: weights === 'linear',
    WENO_YC: weights === 'yc',
    WENO_BORGES: weights === 'borges',
    WENO_MAPPED: weights === 'mapped',
    HCWENO_RC: (limiting.kind === 'weno' && limiting.hybrid?.threshold) || 1,
    HCWENO_XI_SQUARED: counted(epsilons.hybrid),
    MUSCL_EPSILON: counted(epsilons.muscl3),
    THETA: limiting.kind === 'slope' ? limiting.theta : 1,
    SYMMETRIC_LIMITER: limiting.kind === 'slope' && SYMMETRIC_LIMITERS.includes(limiting.limiter),
    KO_STRENGTH: dissipation?.strength ?? 0,
    CHARACTERISTIC: setup.characteristic,
    MACHINE_EPSILON: MACHINE_EPSILONS[precision],
    DRY_DEPTH: canBeDry(setup) ? setup.dryDepth : 0,
    HARTEN_HYMAN: setup.entropyFix,
    SWAPPED_MUSCL3: setup.quirks.swappedMuscl3,
    FIRST_ORDER_HYBRID: setup.quirks.firstOrderHybrid,
    COMPACT_AT_CONTACTS: setup.quirks.compactAtContacts,
    ONE_SIDED_PAIRS: hasOneSidedPairs(setup),
    SCALAR_SLACK: keepsBounds(setup) ? 0 : SCALAR_SLACK,
  };
}

/** The texts that hold a case's own numbers: its constants, and then the user's WGSL. */
function adjustableFiles(setup: Setup, precision: Precision): Wgsl[] {
  const constants = Object.assign(schemeConstants(setup, precision), setup.physics.constants);
  const members = Object.entries(setup.physics.members ?? {}).map(([name, member]) => {
    const sample = sampleOf(member, setup);
    return `${name}: ${typeof sample === 'number' ? 'real' : `array<real, ${sample.length}>`}`;
  });
  const text = [
    ...Object.entries(constants).map(([name, value]) => `const ${name} = ${literal(value)};`),
    `struct Cell { ${['u: State', 'x: Vector', 'spacing: Vector', 'time: real', ...members].join(', ')} }`,
  ].join('\n');
  return [{ name: 'the constants of the case', text }, ...setup.wgsl];
}

/** The values of a program's `adjustable` literals. */
export const literalsOf = (setup: Setup, precision: Precision): number[] =>
  adjustableFiles(setup, precision).flatMap(literalsIn);

const blank = (...keys: string[]): object => Object.fromEntries(keys.map((key) => [key, undefined]));

/** The entries of a specification, and of a zone, that may differ within a batch. They reach kernels as numbers. */
const FREE_ENTRIES = blank('initial', 'exact', 'fields', 'equations', 'boundaries', 'wgsl');
const FREE_NUMBERS = blank(...VARYING, 'data');

/** All that must be equal in cases that share their kernels. A new entry of the specification counts without being named here. */
export function structureOf(setup: Setup): unknown {
  const { spec, physics, zones, epsilons } = setup;
  const { space, hardware } = spec;
  const hasPlainDirichlet = setup.interpolation.order === 1 && zones.some(({ type }) => type === 'dirichlet');
  return [
    { ...spec, ...FREE_ENTRIES, space: undefined, hardware: { ...hardware, blocks: undefined } },
    { ...space, limiting: undefined, parabolic: { ...space.parabolic, epsilon: undefined } },
    mapValues({ ...epsilons }, Boolean),
    [shadersOf(setup, 'f64'), adjustableFiles(setup, 'f64').map(outlineOf)],
    [physics.electric, { ...physics.immersed, ramp: undefined }],
    physics.scalars?.map(({ name, isSpecies }) => [name, isSpecies]),
    Object.values(physics.members ?? {}).map((member) => 'axes' in member && member.axes),
    zones.map((zone) => ({
      ...zone,
      ...FREE_NUMBERS,
      varying: mapValues<unknown, string>(zone.varying ?? {}, (values) => typeof values),
    })),
    // A curved wall takes no heat only at rest, and at first order Dirichlet values are reflected only where something diffuses.
    setup.symmetry && zones.map(({ velocity }) => velocity?.map(Boolean)),
    hasPlainDirichlet && literalsOf(setup, 'f64').map(Boolean),
  ];
}

function shadersOf(setup: Setup, precision: Precision): string[] {
  const { physics, interpolation, parabolic, zones, spec, characteristic, volumes, additive, hooks } = setup;
  const { limiting } = spec.space;
  const when = (condition: boolean, path: string): string[] => (condition ? [path] : []);
  return [
    'common/face',
    'common/stepping',
    'common/step-rate',
    'common/waves-between',
    ...when(hooks.has('source'), 'common/fronts'),
    'common/tridiagonal',
    'boundaries/zone',
    'parabolic/first-derivative',
    'parabolic/central',
    'parabolic/staggered',
    ...(parabolic.shaders ?? []),
    ...when(deviceChoosesSteps(setup), 'common/time-step-controller'),
    ...when(precision !== 'f32', 'common/series'),
    ...when(spec.space.dissipation !== undefined, 'parabolic/kreiss-oliger'),
    ...(limiting.kind === 'slope' ? [`limiters/${limiting.limiter}`] : []),
    ...(characteristic && interpolation.compact ? ['common/matrix', 'common/block-tridiagonal'] : []),
    ...(additive ? ['common/matrix', 'common/implicit'] : []),
    ...(isSplit(additive) ? (physics.soundShaders ?? []) : []),
    ...when(volumes.length > 0 || physics.positives !== undefined, 'common/hll'),
    ...(setup.positivity ? ['upwinding/positivity', ...(physics.positivityShaders ?? [])] : []),
    ...when(setup.symmetry !== undefined, 'common/symmetry'),
    ...when(setup.history.length + setup.averages.length > 0, 'common/measures'),
    ...when(setup.carbuncleFix, 'upwinding/carbuncle-fix'),
    ...when(setup.wgsl.length > 0, 'common/elementary'),
    ...when(spec.dirichletAt === 'face', 'boundaries/dirichlet-face'),
    ...when(
      hooks.has('flux') && !hooks.has('upwind') && !physics.terms.includes('flux'),
      'upwinding/rusanov',
    ),
    ...physics.shaders,
    ...interpolation.shaders.map((name) => `interpolation/${name}`),
    ...volumes.map((name) => `volumes/${name}`),
    ...zones.flatMap(({ type }) => zoneShaders(type, spec.equations.kind)),
  ];
}

/** The defaults, with other names for those that are not wanted. */
function withoutFunctions(defaults: Wgsl, isUnwanted: (name: string) => boolean): Wgsl {
  const unwanted = declarationsIn(defaults.text).filter(({ name }) => isUnwanted(name));
  const changes = unwanted.map(({ name, tokens }) => [tokens[1], `default_${name}`] as const);
  return { ...defaults, text: withTokens(defaults.text, changes) };
}

export function composeProgram(setup: Setup, precision: Precision, readShader: ReadShader): Program {
  const load = (path: string): Wgsl => ({ name: `${path}.wgsl`, text: readShader(`${path}.wgsl`) });
  const counts = {
    NDIMS: setup.grid.ndims,
    NVARS: setup.nvars,
    PARABOLIC_ORDER: setup.parabolic.order,
    KO_ORDER: setup.spec.space.dissipation?.order ?? 4,
    CURVED_AXES: setup.symmetry ? SYMMETRIES[setup.symmetry].power : 0,
    VELOCITIES: setup.physics.velocities ?? 0,
    SCALARS: setup.physics.scalars?.length ?? 0,
    SPECIES: setup.physics.scalars?.filter(({ isSpecies }) => isSpecies).length ?? 0,
    STATES_BETWEEN: setup.hooks.has('flux') ? 3 : 0,
    POSITIVES: setup.physics.positives?.length ?? 0,
  };
  const sizes = Object.entries(counts).map(([name, count]) => `const ${name} = ${count}u;`);
  const [constants] = adjustableFiles(setup, precision);
  const users = withOwnNames(setup.wgsl, setup.hooks);
  const files = [
    { name: 'the sizes of the case', text: sizes.join('\n') },
    load('common/types'),
    constants,
    ...[...new Set(shadersOf(setup, precision))].map(load),
  ];
  // No default can tell the speed of a flux.
  const defaults = withoutFunctions(
    load('models/defaults'),
    (name) => declares([...files, ...users], name) || (name === 'wave_speed' && setup.terms.has('flux')),
  );
  const program = new Program([...files, defaults, ...users], [constants, ...users]);
  checkHooks(program, setup);
  return program;
}
