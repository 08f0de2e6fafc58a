/**
 * Latent equations z' = sum of coefficients times monomials of z, by ridge regression (Brunton, Proctor and Kutz,
 * 2016). Time runs from 0 to 1 over the snapshots of a run.
 */
import { Matrix, solve } from 'ml-matrix';
import { times } from '../../arrays.js';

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

/** The coefficients, monomial by monomial. Each difference of snapshots is set against the mean of the rates at its ends. */
export function fitDynamics(monomials: Monomials, path: Path, ridge: number): number[] {
  const steps = path.length - 1;
  const values = path.map((z) => evaluated(monomials, z));
  const means = new Matrix(times(steps, (n) => values[n].map((value, k) => (value + values[n + 1][k]) / 2)));
  const slopes = new Matrix(times(steps, (n) => path[n].map((value, i) => (path[n + 1][i] - value) * steps)));
  const normal = means.gram().add(Matrix.eye(monomials.length).mul(ridge * steps));
  return solve(normal, means.transposeMultiply(slopes)).to1DArray();
}

/** The solution at increasing times, by Runge-Kutta steps of at most some length. */
export function integrate(
  monomials: Monomials,
  coefficients: readonly number[],
  start: readonly number[],
  at: readonly number[],
  longest: number,
): Path {
  const rateAt = (z: readonly number[]): number[] => {
    const values = evaluated(monomials, z);
    return z.map((_, i) =>
      values.reduce((total, value, k) => total + value * coefficients[k * z.length + i], 0),
    );
  };
  let [z, now] = [start, 0];
  return at.map((time) => {
    const steps = Math.ceil((time - now) / longest - 1e-9);
    const dt = (time - now) / steps;
    const moved = (rate: readonly number[], share: number): number[] =>
      z.map((value, i) => value + share * dt * rate[i]);
    for (let step = 0; step < steps; step++) {
      const first = rateAt(z);
      const second = rateAt(moved(first, 0.5));
      const third = rateAt(moved(second, 0.5));
      z = moved(
        rateAt(moved(third, 1)).map((fourth, i) => first[i] + 2 * (second[i] + third[i]) + fourth),
        1 / 6,
      );
    }
    now = time;
    return z;
  });
}
