/**
 * The loss of the autoencoder and its gradient, by jax-js in WebAssembly. The coefficients of the latent equations are
 * fitted anew at each step. They minimise their own part of the loss, so its gradient may hold them fixed.
 */
import type { Array as Tensor } from '@jax-js/jax';
import { chunks, times } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import { type Algebra, autoencoderOf, forward, layersOf } from './network.js';
import type { Network } from './plan.js';
import { fitDynamics, monomialsOf, type Path, SIMPSON } from './sindy.js';

export type Jax = typeof import('@jax-js/jax');

/** Holds the latent variables at a variance of 1. Without it they would shrink, and their misfit with them. */
const SCALE_WEIGHT = 0.01;

export async function loadJax(): Promise<Jax> {
  const jax = await import('@jax-js/jax').catch(() => {
    throw new ShocklineError(
      'training needs the package @jax-js/jax. Install Shockline with its optional dependencies.',
    );
  });
  await jax.init('wasm');
  return jax;
}

export interface Objective {
  at(weights: readonly Float64Array[]): { loss: number; gradient: ArrayLike<number>[] };
  dispose(): void;
}

/** `runs` has the coordinates of each snapshot of each run. jax-js consumes an array that is used without `.ref`. */
export function objectiveOf(jax: Jax, runs: readonly Path[], network: Network): Objective {
  const { latent, degree, dynamicsWeight } = network;
  const np = jax.numpy;
  const monomials = monomialsOf(latent, degree);
  const [count, steps] = [runs.length, runs[0].length - 1];
  const tensor = (values: ArrayLike<number>, shape: number[] = [values.length]): Tensor =>
    np.array(Float32Array.from(values), { shape, device: 'wasm' });
  const data = tensor(runs.flat(2), [count * (steps + 1), runs[0][0].length]);
  // These pick each monomial's two factors from the list 1, z.
  const pickers = [0, 1].map((side) => {
    const rows = times(latent + 1, (i) => monomials.map((pair) => Number(pair[side] === i)));
    return tensor(rows.flat(), [latent + 1, monomials.length]);
  });
  const algebra: Algebra<Tensor, Tensor> = {
    affine: (rows, { weights, bias }) => np.matmul(rows, weights.reshape([-1, bias.shape[0]])).add(bias),
    tanh: np.tanh,
  };
  const meanSquare = (rows: Tensor): Tensor => np.square(rows).sum(-1).mean();
  const weighted = (paths: Tensor, weights: readonly number[]): Tensor =>
    weights
      .map((weight, n) =>
        (n < weights.length - 1 ? paths.ref : paths).slice([], [n, n + steps - 1]).mul(weight),
      )
      .reduce((total, term) => total.add(term));

  function lossOf(weights: Tensor[], input: Tensor, coefficients: Tensor, picks: Tensor[]): Tensor {
    const { encoder, decoder } = autoencoderOf(weights);
    const z = forward(algebra, encoder, input.ref);
    const misfit = meanSquare(forward(algebra, decoder, z.ref).sub(input));
    const spread = meanSquare(z.ref.sub(z.ref.mean(0)));
    const listed = np.concatenate([np.ones([z.shape[0], 1], { device: 'wasm' }), z.ref], 1);
    const values = np.matmul(listed.ref, picks[0]).mul(np.matmul(listed, picks[1]));
    const rhs = np.matmul(values.reshape([count, steps + 1, -1]), coefficients);
    const slopes = weighted(z.reshape([count, steps + 1, latent]), SIMPSON.change).mul(steps);
    const dynamics = meanSquare(slopes.sub(weighted(rhs, SIMPSON.rhs)));
    return misfit.add(dynamics.mul(dynamicsWeight)).add(np.square(spread.sub(1)).mul(SCALE_WEIGHT));
  }

  const refs = (tensors: Tensor[]): Tensor[] => tensors.map((one) => one.ref);
  const encode = jax.jit((weights: Tensor[], input: Tensor) => forward(algebra, layersOf(weights), input));
  const differentiate = jax.jit(jax.valueAndGrad(lossOf));
  return {
    at(weights) {
      const tensors = weights.map((values) => tensor(values));
      const encoded = encode(refs(tensors.slice(0, tensors.length / 2)), data.ref).dataSync();
      const paths = chunks(chunks([...encoded], latent), steps + 1);
      const fit = fitDynamics(monomials, paths, network);
      const coefficients = tensor(fit.coefficients.flat(), [count, monomials.length, latent]);
      const [loss, gradient] = differentiate(tensors, data.ref, coefficients, refs(pickers));
      return {
        loss: loss.dataSync()[0] + dynamicsWeight * fit.penalty,
        gradient: gradient.map((part) => part.dataSync()),
      };
    },
    dispose() {
      for (const owned of [encode, differentiate, data, ...pickers]) owned.dispose();
    },
  };
}
