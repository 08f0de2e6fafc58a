/** Adam (Kingma and Ba, 2015). */
const [FIRST, SECOND, FLOOR] = [0.9, 0.99, 1e-10];

/** The running means of the gradient and of its square, for each array of weights. */
export interface Moments {
  readonly first: readonly Float64Array[];
  readonly second: readonly Float64Array[];
}

export function atRest(weights: readonly Float64Array[]): Moments {
  const zeros = (): Float64Array[] => weights.map(({ length }) => new Float64Array(length));
  return { first: zeros(), second: zeros() };
}

/** Changes the weights and the moments. Steps count from 1. */
export function adamStep(
  weights: readonly Float64Array[],
  gradient: readonly ArrayLike<number>[],
  { first, second }: Moments,
  step: number,
  rate: number,
): void {
  const unbiased = (rate * Math.sqrt(1 - SECOND ** step)) / (1 - FIRST ** step);
  weights.forEach((values, k) => {
    const [slopes, means, squares] = [gradient[k], first[k], second[k]];
    for (let i = 0; i < values.length; i++) {
      means[i] += (1 - FIRST) * (slopes[i] - means[i]);
      squares[i] += (1 - SECOND) * (slopes[i] * slopes[i] - squares[i]);
      values[i] -= (unbiased * means[i]) / (Math.sqrt(squares[i]) + FLOOR);
    }
  });
}

/** The share of the learning rate at a step of some: it rises quickly, and falls as a cosine to nearly nothing. */
export const rateShare = (step: number, steps: number): number =>
  Math.min(1, step / 50) * (0.005 + 0.995 * Math.cos((Math.PI / 2) * (step / steps)) ** 2);
