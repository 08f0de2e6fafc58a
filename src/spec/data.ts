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

export interface Ball {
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
