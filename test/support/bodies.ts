import { cells, gas, makeCase } from './cases.js';

/** Triangles, anticlockwise from outside, of the solid |x| + |y| + |z| <= 1, split and pushed out to a sphere. */
export function sphere(radius, splits) {
  let triangles = [1, -1].flatMap((x) =>
    [1, -1].flatMap((y) =>
      [1, -1].map((z) => {
        const corners = [
          [x, 0, 0],
          [0, y, 0],
          [0, 0, z],
        ];
        return x * y * z > 0 ? corners : corners.reverse();
      }),
    ),
  );
  const between = (a, b) => a.map((x, i) => (x + b[i]) / Math.hypot(...a.map((y, k) => y + b[k])));
  for (let level = 0; level < splits; level++) {
    triangles = triangles.flatMap(([a, b, c]) => {
      const [ab, bc, ca] = [between(a, b), between(b, c), between(c, a)];
      return [
        [a, ab, ca],
        [ab, b, bc],
        [ca, bc, c],
        [ab, bc, ca],
      ];
    });
  }
  return triangles.map((corners) => corners.map((corner) => corner.map((x) => radius * x)));
}

/** Triangles of a box, anticlockwise from outside. Its faces are cut along one diagonal, or along the other. */
export function box(low: number[], high: number[], otherDiagonal: boolean = false): number[][][] {
  return [0, 1, 2].flatMap((axis) =>
    [0, 1].flatMap((side) => {
      const corner = (u: number, v: number): number[] =>
        low.map((least, k) => ([side, u, v][(k - axis + 3) % 3] ? high[k] : least));
      const quad = [corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1)];
      if (side === 0) quad.reverse();
      const [a, b, c, d] = otherDiagonal ? [...quad.slice(1), quad[0]] : quad;
      return [
        [a, b, c],
        [a, c, d],
      ];
    }),
  );
}

export const turned = (triangles: number[][][]): number[][][] =>
  triangles.map((corners) => corners.toReversed());

/** A point, rotated about the third axis and then about the first. */
export function rotated([x, y, z]: number[], first: number, second: number): number[] {
  const [u, v] = [x * Math.cos(first) - y * Math.sin(first), x * Math.sin(first) + y * Math.cos(first)];
  return [u, v * Math.cos(second) - z * Math.sin(second), v * Math.sin(second) + z * Math.cos(second)];
}

export const bodyOf = (triangles) => ({ vertices: triangles.flat(2) });

export const flowPast = (triangles, changes = {}) =>
  makeCase({
    model: 'navierstokes3d',
    grid: [20, 19, 18].map((n) => cells(n, -2, 2)),
    body: bodyOf(triangles),
    initial: () => gas(1, [0.3, 0, 0], 1),
    end: 0.1,
    steps: 4,
    solver: { hyp_space_scheme: 'muscl2', hyp_interp_type: 'components' },
    ...changes,
  });
