/**
 * SINDy: latent equations z' = sum of coefficients times monomials of z, by ridge regression (Brunton, Proctor and
 * Kutz, 2016). Time runs from 0 to 1 over the snapshots of a run.
 */
import { Matrix, solve } from 'ml-matrix';
import { sum, times } from '../../arrays.js';

/** The latent variables at each snapshot. */
export type Path = readonly (readonly number[])[];

/** Each monomial is the product of two entries of the list 1, z. */
export type Monomials = readonly (readonly [number, number])[];

export function monomialsOf(latent: number, degree: number): Monomials {
  return times(degree === 1 ? 1 : latent + 1, (a) =>
    times(latent + 1 - a, (b) => [a, a + b] as const),
  ).flat();
}

const evaluated = (monomials: Monomials, z: readonly number[]): number[] =>
  monomials.map(([a, b]) => (a ? z[a - 1] : 1) * (b ? z[b - 1] : 1));

/** The weights of the squared coefficients, and of their squared distance from the coefficients that all runs share. */
export interface Penalties {
  readonly ridge: number;
  readonly cohesion: number;
}

/** Simpson's rule on three snapshots in a row: the weights of their change per interval, and of their mean right-hand side. */
export const SIMPSON = { change: [-1 / 2, 0, 1 / 2], rhs: [1 / 6, 4 / 6, 1 / 6] };

function meanOf(matrices: readonly Matrix[]): Matrix {
  const total = matrices.reduce((a, b) => Matrix.add(a, b));
  return Matrix.div(total, matrices.length);
}

/** The normal equations of a path. */
function regression(monomials: Monomials, path: Path): { normal: Matrix; right: Matrix } {
  const count = path.length - 2;
  const weighted = (rows: Path, [a, b, c]: readonly number[]): Matrix =>
    new Matrix(
      times(count, (n) => rows[n].map((value, k) => a * value + b * rows[n + 1][k] + c * rows[n + 2][k])),
    );
  const library = path.map((z) => evaluated(monomials, z));
  const means = weighted(library, SIMPSON.rhs);
  const slopes = weighted(path, SIMPSON.change).mul(path.length - 1);
  return { normal: means.gram().div(count), right: means.transposeMultiply(slopes).div(count) };
}

/**
 * The coefficients of each path, monomial by monomial, and the mean of their penalties. One path leaves many of them
 * open. Drawing the open coefficients to the mean of all paths makes them vary smoothly from run to run.
 */
export function fitDynamics(
  monomials: Monomials,
  paths: readonly Path[],
  { ridge, cohesion }: Penalties,
): { coefficients: number[][]; penalty: number } {
  const identity = Matrix.eye(monomials.length);
  const parts = paths.map((path) => {
    const { normal, right } = regression(monomials, path);
    const inverted = solve(normal.add(Matrix.mul(identity, ridge + cohesion)), identity);
    return { own: inverted.mmul(right), pull: inverted.mul(cohesion) };
  });
  const meanPull = meanOf(parts.map(({ pull }) => pull));
  const shared = solve(Matrix.sub(identity, meanPull), meanOf(parts.map(({ own }) => own)));
  const found = parts.map(({ own, pull }) => own.add(pull.mmul(shared)));
  const penalties = found.map(
    (one) => ridge * one.norm() ** 2 + cohesion * Matrix.sub(one, shared).norm() ** 2,
  );
  return { coefficients: found.map((one) => one.to1DArray()), penalty: sum(penalties) / paths.length };
}

/** The solution at increasing times, by RK4 steps of at most some length. */
export function integrate(
  monomials: Monomials,
  coefficients: readonly number[],
  start: readonly number[],
  at: readonly number[],
  longest: number,
): Path {
  const rhs = (z: readonly number[]): number[] => {
    const values = evaluated(monomials, z);
    return z.map((_, i) =>
      values.reduce((total, value, k) => total + value * coefficients[k * z.length + i], 0),
    );
  };
  let [z, now] = [start, 0];
  return at.map((time) => {
    const steps = Math.ceil((time - now) / longest - 1e-9);
    const dt = (time - now) / steps;
    const moved = (slope: readonly number[], weight: number): number[] =>
      z.map((value, i) => value + weight * dt * slope[i]);
    for (let step = 0; step < steps; step++) {
      const k1 = rhs(z);
      const k2 = rhs(moved(k1, 0.5));
      const k3 = rhs(moved(k2, 0.5));
      const k4 = rhs(moved(k3, 1));
      const total = z.map((_, i) => k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
      z = moved(total, 1 / 6);
    }
    now = time;
    return z;
  });
}
