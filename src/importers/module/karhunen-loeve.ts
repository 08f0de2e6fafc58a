/** The Karhunen-Loève expansion: a random field as a sum of the eigenfunctions of its covariance (Ghanem and Spanos, 1991). */
import { cached, times } from '../../arrays.js';
import { oneOf, POSITIVE, real, strictOptions } from '../../input/options.js';
import { type Extent, Random } from '../../numerics/random.js';

export type RandomField = Random<(...x: number[]) => number>;

export interface FieldOptions {
  /** The default is 0. */
  readonly mean?: number;
  readonly deviation: number;
  /** The correlation length. */
  readonly length: number;
}

export const FIELD_OPTIONS = {
  mean: real(0),
  deviation: real(undefined, { least: 0 }),
  length: real(undefined, POSITIVE),
};

const OPTIONS = {
  ...FIELD_OPTIONS,
  terms: real(20, { whole: true, least: 1, most: 1000 }),
  coefficients: oneOf(['normal', 'uniform'], 'normal'),
};

interface Mode {
  readonly variance: number;
  /** Its factor along each axis. */
  readonly factors: readonly ((x: number) => number)[];
}

/** The n-th mode of the covariance exp(-|x - y| / length) on an interval. */
function lineMode(n: number, [from, to]: readonly [number, number], length: number): Mode {
  const [half, turn] = [(to - from) / 2, (n * Math.PI) / 2];
  let [low, high] = [turn / half, (turn + Math.PI / 2) / half];
  for (let round = 0; round < 100; round++) {
    const middle = (low + high) / 2;
    if (middle * half < turn + Math.atan(1 / (middle * length))) low = middle;
    else high = middle;
  }
  const norm = Math.sqrt(half + ((-1) ** n * Math.sin(2 * low * half)) / (2 * low));
  return {
    variance: (2 * length) / (1 + (low * length) ** 2),
    factors: [(x) => Math.cos(low * (x - from - half) - turn) / norm],
  };
}

/** The products of modes along the axes that have the largest variance. */
function modesOf(domain: Extent['domain'], length: number, terms: number): Mode[] {
  return domain
    .map((range) => times(terms, (n) => lineMode(n, range, length)))
    .reduce((earlier, line) =>
      earlier
        .flatMap((a, rank) =>
          line
            .slice(0, Math.ceil(terms / (rank + 1)))
            .map((b) => ({ variance: a.variance * b.variance, factors: [...a.factors, ...b.factors] })),
        )
        .sort((a, b) => b.variance - a.variance)
        .slice(0, terms),
    );
}

/** A field on the case's domain, whose correlation falls as exp(-distance / length) along each axis. */
export function karhunenLoeve(
  options: FieldOptions & { readonly terms?: number; readonly coefficients?: 'normal' | 'uniform' },
): RandomField {
  const { mean, deviation, length, terms, coefficients } = strictOptions(OPTIONS, 'karhunenLoeve', options);
  const known = new Map<string, Mode[]>();
  return new Random<RandomField['central']>(
    () => mean,
    (stream, { domain }) => {
      const modes = cached(known, `${domain}`, () => modesOf(domain, length, terms));
      const weights = modes.map(({ variance }) => {
        const standard =
          coefficients === 'normal' ? stream.normal() : Math.sqrt(12) * (stream.uniform() - 0.5);
        return deviation * Math.sqrt(variance) * standard;
      });
      return (...x) =>
        modes.reduce(
          (total, { factors }, n) =>
            total + factors.reduce((term, factor, axis) => term * factor(x[axis]), weights[n]),
          mean,
        );
    },
  );
}
