/** The types of boundary condition, and the numbers that each has. */
import type { Side } from '../../mesh/block.js';
import type { FaceData, FaceValues } from '../data.js';

export interface ZoneNumbers {
  /** A state. */
  readonly values: readonly number[];
  readonly density: number;
  readonly velocity: readonly number[];
  readonly pressure: number;
  /** Pressure over density. */
  readonly temperature: number;
  /** Derivatives along the outward normal. */
  readonly gradient: readonly number[];
  readonly temperature_gradient: number;
  /** The concentration of each passive scalar at an inflow. The default is zero. */
  readonly scalars?: readonly number[];
  readonly degree: number;
  /** The WGSL function that sets the ghost points. */
  readonly name: string;
  /** A wall's temperatures, or an inflow's fluctuations. */
  readonly data: FaceData;
}

export type Parameter = keyof ZoneNumbers;

/** The numbers that may vary over a face and in time. */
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

interface Traits {
  /** Files of shaders/boundaries, one of which has a function named after the type. The default is `general`. */
  readonly shaders?: readonly string[];
  /** For a type that serves only some families of models: the further files for each. */
  readonly families?: Readonly<Record<string, readonly string[]>>;
  readonly parameters?: readonly Parameter[];
  /** Whether it sets no ghost point but to an image of a point inside, and so brings no faster waves. */
  readonly isImage?: boolean;
  /** Whether no mass crosses it. */
  readonly isWall?: boolean;
}

const IMAGE = { isImage: true } as const;
const GAS_FLOW = { shaders: ['gas-flows'], families: { gas: [] } } as const;
const STREAM = { ...GAS_FLOW, parameters: ['density', 'velocity', 'pressure', 'scalars'] } as const;
const WALL = {
  shaders: ['walls'],
  families: { gas: ['gas-walls'], 'shallow-water': ['water-walls'] },
  parameters: ['velocity'],
  isWall: true,
} as const;
const TABULATED_WALL = {
  ...WALL,
  families: { gas: ['gas-walls'] },
  parameters: ['velocity', 'data'],
} as const;
const THERMAL_WALL = { ...WALL, families: { gas: ['gas-walls', 'thermal-walls'] } } as const;

const TYPES = {
  periodic: IMAGE,
  extrapolate: IMAGE,
  symmetry: { ...IMAGE, isWall: true },
  'extrapolate-polynomial': { parameters: ['degree'] },
  dirichlet: { parameters: ['values'] },
  neumann: { parameters: ['gradient'] },
  reflect: {},
  custom: { parameters: ['name'] },
  sponge: { ...IMAGE, shaders: ['sponge'], parameters: ['values'] },
  'slip-wall': WALL,
  'noslip-wall': WALL,
  'thermal-slip-wall': TABULATED_WALL,
  'thermal-noslip-wall': TABULATED_WALL,
  'isothermal-wall': { ...THERMAL_WALL, parameters: ['velocity', 'temperature'] },
  'heated-wall': { ...THERMAL_WALL, parameters: ['velocity', 'temperature_gradient'] },
  'non-reflecting': {
    shaders: [],
    families: {
      gas: ['gas-non-reflecting', 'gas-far-field'],
      'shallow-water': ['shallow-water-non-reflecting'],
    },
    parameters: ['values'],
  },
  'subsonic-inflow': { ...GAS_FLOW, parameters: ['density', 'velocity', 'scalars'] },
  'subsonic-outflow': { ...GAS_FLOW, parameters: ['pressure'] },
  'subsonic-ambivalent': STREAM,
  'supersonic-inflow': STREAM,
  'supersonic-outflow': { ...GAS_FLOW, ...IMAGE },
  'turbulent-supersonic-inflow': { ...GAS_FLOW, parameters: [...STREAM.parameters, 'data'] },
  'no-flux': { ...IMAGE, families: { numa: [], gas: [], 'shallow-water': [] } },
  'solid-wall': {
    ...IMAGE,
    shaders: [],
    families: { mhd: ['conducting-wall'], acoustics: ['solid-wall'] },
    isWall: true,
  },
} as const satisfies Record<string, Traits>;

export type ZoneType = keyof typeof TYPES;

export const ZONE_TYPES: Readonly<Record<ZoneType, Traits>> = TYPES;

export const parametersOf = (type: ZoneType): readonly Parameter[] => ZONE_TYPES[type].parameters ?? [];

export function zoneShaders(type: ZoneType, family: string): string[] {
  const { shaders = ['general'], families } = ZONE_TYPES[type];
  return [...shaders, ...(families?.[family] ?? [])].map((file) => `boundaries/${file}`);
}

type Own<Type extends ZoneType> = (typeof TYPES)[Type] extends {
  parameters: readonly (infer Name extends Parameter)[];
}
  ? Name
  : never;

type ConditionOf<Type extends ZoneType> = Pick<ZoneNumbers, Own<Type>> & {
  readonly type: Type;
  /** Takes the place of some of the numbers, which are then those of the face's first point at the start. */
  readonly varying?: { readonly [Name in VaryingName]?: Name extends Own<Type> ? FaceValues : undefined };
} & { readonly [Name in Exclude<Parameter, Own<Type>>]?: undefined };

interface Region extends Side {
  /** The least and greatest coordinate along each axis. Only a sponge uses the pair for its own axis. */
  readonly extent: readonly (readonly [number, number])[];
  /** Whether the outermost points may lie on the domain's ends, so that an extent which has one goes on beyond it. */
  readonly isOpenEnded?: boolean;
}

/** A condition on a part of a face. It has the numbers of its type, and no others. */
export type BoundaryCondition = Region & { [Type in ZoneType]: ConditionOf<Type> }[ZoneType];
