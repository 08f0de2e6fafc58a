/** The types of boundary, under HyPar's names. */
import { POSITIVE, real, reals, word } from '../../input/options.js';

/** The numbers that a zone can carry. */
export const ZONE_PARAMETERS = {
  values: reals(({ nvars }) => nvars),
  density: real(undefined, POSITIVE),
  velocity: reals(({ ndims }) => ndims, 0),
  pressure: real(undefined, POSITIVE),
  name: word(),
  degree: real(undefined, { whole: true, least: 0, most: 7 }),
  temperature: real(undefined, POSITIVE),
  gradient: reals(({ nvars }) => nvars),
  temperature_gradient: real(),
};

/** Those that may vary over a face and in time. */
export const VARYING = [
  'values',
  'density',
  'velocity',
  'pressure',
  'temperature',
  'gradient',
  'temperature_gradient',
  'scalars',
] as const;

export type VaryingName = (typeof VARYING)[number];

export interface ZoneType {
  /** Files of shaders/boundaries. One has a function named after the type. */
  readonly shaders: readonly string[];
  /** In the order of boundary.inp. */
  readonly parameters: readonly (keyof typeof ZONE_PARAMETERS)[];
  /** The families of models that it is made for. */
  readonly families?: readonly string[];
  /** Whether it sets no ghost point but to an image of a point inside, and so brings no faster waves. */
  readonly isImage?: boolean;
  /** The files that it needs besides, by the family. */
  readonly familyShaders?: Readonly<Record<string, readonly string[]>>;
  readonly notInHyPar?: boolean;
  /** What the zone's data file holds. */
  readonly data?: 'temperature' | 'fluctuations';
}

type Parameters = ZoneType['parameters'];

const general = (...parameters: Parameters): ZoneType => ({ shaders: ['general'], parameters });
const gasFlow = (...parameters: Parameters): ZoneType => ({
  shaders: ['gas-flows'],
  parameters,
  families: ['gas'],
});
const IMAGE: ZoneType = { ...general(), isImage: true };
const GAS_WALL: ZoneType = { shaders: ['walls', 'gas-walls'], parameters: ['velocity'], families: ['gas'] };
const thermalWall = (parameter: Parameters[number]): ZoneType => ({
  ...GAS_WALL,
  shaders: [...GAS_WALL.shaders, 'thermal-walls'],
  parameters: ['velocity', parameter],
  notInHyPar: true,
});
const WATER_WALL: ZoneType = { ...GAS_WALL, shaders: ['walls', 'water-walls'], families: ['shallow-water'] };

const TYPES = {
  periodic: IMAGE,
  extrapolate: IMAGE,
  symmetry: { ...IMAGE, notInHyPar: true },
  'extrapolate-polynomial': general('degree'),
  dirichlet: general('values'),
  neumann: { ...general('gradient'), notInHyPar: true },
  reflect: general(),
  custom: general('name'),
  sponge: { shaders: ['sponge'], parameters: ['values'], isImage: true },
  'slip-wall': GAS_WALL,
  'noslip-wall': GAS_WALL,
  'thermal-slip-wall': { ...GAS_WALL, data: 'temperature' },
  'thermal-noslip-wall': { ...GAS_WALL, data: 'temperature' },
  'isothermal-wall': thermalWall('temperature'),
  'heated-wall': thermalWall('temperature_gradient'),
  'non-reflecting': {
    shaders: [],
    parameters: ['values'],
    families: ['gas', 'shallow-water'],
    familyShaders: {
      gas: ['gas-non-reflecting', 'gas-outside'],
      'shallow-water': ['shallow-water-non-reflecting'],
    },
    notInHyPar: true,
  },
  'subsonic-inflow': gasFlow('density', 'velocity'),
  'subsonic-outflow': gasFlow('pressure'),
  'subsonic-ambivalent': gasFlow('density', 'velocity', 'pressure'),
  'supersonic-inflow': gasFlow('density', 'velocity', 'pressure'),
  'supersonic-outflow': { ...gasFlow(), isImage: true },
  'turbulent-supersonic-inflow': { ...gasFlow('density', 'velocity', 'pressure'), data: 'fluctuations' },
  'numa-nfbc': { ...IMAGE, families: ['numa', 'gas', 'shallow-water'] },
  'solid-wall': {
    shaders: [],
    parameters: [],
    families: ['mhd', 'acoustics'],
    familyShaders: { mhd: ['conducting-wall'], acoustics: ['solid-wall'] },
    isImage: true,
  },
  'shallow-water-slip-wall': WATER_WALL,
  'shallow-water-noslip-wall': WATER_WALL,
} satisfies Record<string, ZoneType>;

export type BoundaryType = keyof typeof TYPES;

export const ZONE_TYPES: Readonly<Record<BoundaryType, ZoneType>> = TYPES;
