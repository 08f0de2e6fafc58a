/** Adam (Kingma and Ba, 2015). */
const [BETA1, BETA2, EPSILON] = [0.9, 0.99, 1e-10];

/** The moment estimates: running means of the gradient and of its square, for each array of weights. */
export interface AdamState {
  readonly first: readonly Float64Array[];
  readonly second: readonly Float64Array[];
}

export function newAdamState(weights: readonly Float64Array[]): AdamState {
  const zeros = (): Float64Array[] => weights.map(({ length }) => new Float64Array(length));
  return { first: zeros(), second: zeros() };
}

/** Changes the weights and the moments. Steps count from 1. */
export function adamStep(
  weights: readonly Float64Array[],
  gradient: readonly ArrayLike<number>[],
  { first, second }: AdamState,
  step: number,
  learningRate: number,
): void {
  const stepSize = (learningRate * Math.sqrt(1 - BETA2 ** step)) / (1 - BETA1 ** step);
  weights.forEach((values, k) => {
    const [slopes, means, squares] = [gradient[k], first[k], second[k]];
    for (let i = 0; i < values.length; i++) {
      means[i] += (1 - BETA1) * (slopes[i] - means[i]);
      squares[i] += (1 - BETA2) * (slopes[i] * slopes[i] - squares[i]);
      values[i] -= (stepSize * means[i]) / (Math.sqrt(squares[i]) + EPSILON);
    }
  });
}

/** The factor on the learning rate at a step of some: it warms up quickly, and decays as a cosine to nearly nothing. */
export const cosineSchedule = (step: number, steps: number): number =>
  Math.min(1, step / 50) * (0.005 + 0.995 * Math.cos((Math.PI / 2) * (step / steps)) ** 2);
