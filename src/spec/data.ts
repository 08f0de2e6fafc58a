import type { BoundaryType, VaryingName } from './boundaries/zone-types.js';

/** Values on a face of the grid that change with time. */
export interface FaceData {
  /** Each level lists the face point by point, with the first axis varying fastest. */
  readonly levels: readonly ArrayLike<number>[];
  /** For a thermal wall: the time from which each level holds. */
  readonly times?: readonly number[];
}

/** Numbers for each point of a face, with the first axis varying fastest, or a function that gives them for a time. */
export type FaceValues = ArrayLike<number> | FaceFunction;

export interface FaceFunction {
  (time: number): ArrayLike<number>;
  /** The numbers of one point alone, which makes it cheaper to look ahead in time. */
  readonly at?: (time: number, point: number) => ArrayLike<number>;
}

/** A closed surface of triangles. */
export interface Body {
  /** Nine numbers for each facet: x, y and z of each corner. */
  readonly vertices: ArrayLike<number>;
  /** Three numbers for each facet, pointing outwards. Without them, corners go anticlockwise, seen from outside. */
  readonly normals?: ArrayLike<number>;
}

interface Ball {
  /** The default is the origin. */
  readonly centre?: readonly number[];
  readonly radius: number;
}

/** On three axes, a circle or a polygon runs along z. On two, facets are cut at z = 0. A distance is negative inside. */
export type Shape =
  | Body
  | { readonly circle: Ball }
  | { readonly sphere: Ball }
  | { readonly box: readonly (readonly number[])[] }
  | { readonly polygon: readonly (readonly number[])[] }
  | { readonly distance: (...x: number[]) => number };

/** A user's WGSL. Errors in it give this name, and count from this line. */
export interface Wgsl {
  readonly name: string;
  readonly text: string;
  readonly line?: number;
}

export interface Boundary {
  readonly type: BoundaryType;
  readonly axis: number;
  readonly side: 'low' | 'high';
  /** The least and greatest coordinate along each axis. The default is the whole face. */
  readonly extent?: readonly (readonly [number, number])[];
  /** Each type needs its own few of these. A wall's velocity is zero unless given. */
  readonly values?: readonly number[];
  readonly density?: number;
  readonly velocity?: readonly number[];
  readonly pressure?: number;
  readonly degree?: number;
  /** Pressure over density. */
  readonly temperature?: number;
  /** Derivatives along the outward normal. */
  readonly gradient?: readonly number[];
  readonly temperature_gradient?: number;
  /** At an inflow: the concentration of each passive scalar. The default is zero. */
  readonly scalars?: readonly number[];
  /** Takes the place of some of those numbers, which must be given even so. */
  readonly varying?: Partial<Record<VaryingName, FaceValues>>;
  /** For the type `custom`: the WGSL function that sets the ghost points. */
  readonly name?: string;
  readonly data?: FaceData;
}
