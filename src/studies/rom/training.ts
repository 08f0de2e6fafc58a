/** Trains the autoencoder together with the latent equations, in rounds. After each round but the last, runs are added. */
import { isSame } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import { coordinatesIn, type Vectors } from '../../numerics/basis.js';
import { streamOf } from '../../numerics/streams.js';
import { type AdamState, adamStep, cosineSchedule, newAdamState } from './adam.js';
import type { TrainingReport } from './api.js';
import { type Compression, compressed, scaledFor, widenedCompression } from './compression.js';
import { greedyPoints } from './greedy.js';
import { TrainedModel } from './model.js';
import { applied, autoencoderOf, newAutoencoder, turned, weightsOf } from './network.js';
import { type Jax, loadJax, objectiveOf } from './objective.js';
import type { ParameterPoint } from './parameters.js';
import type { GreedySampling, Network } from './plan.js';
import { fitDynamics, monomialsOf, type Path } from './sindy.js';
import type { SnapshotSource } from './sources.js';

const STEPS_PER_PAUSE = 25;

/** All that training needs to go on. */
export interface TrainingState {
  readonly points: readonly ParameterPoint[];
  readonly runs: readonly Vectors[];
  readonly compression: Compression;
  readonly weights: readonly Float64Array[];
  readonly adam: AdamState;
  /** The steps of the optimiser in earlier rounds, and in the present round. */
  readonly earlier: number;
  step: number;
}

export type Rounds = Pick<GreedySampling, 'runs' | 'runsPerRound' | 'iterationsPerRound'>;

export class Training {
  state?: TrainingState;
  private loss = Number.NaN;

  constructor(
    readonly source: SnapshotSource,
    readonly network: Network,
    /** Without it, there are only the source's first runs. */
    private readonly rounds: Rounds = { runs: 0, runsPerRound: 1, iterationsPerRound: 0 },
  ) {}

  get report(): TrainingReport {
    const { points = this.source.firstPoints, earlier = 0, step = 0 } = this.state ?? {};
    const { runs, runsPerRound, iterationsPerRound } = this.rounds;
    const roundsLeft = Math.ceil(Math.max(0, runs - points.length) / runsPerRound);
    const iterations = earlier + Math.max(step, roundsLeft * iterationsPerRound + this.network.iterations);
    return { iteration: earlier + step, iterations, runs: points.length, loss: this.loss };
  }

  /** `pause` is called wherever the state can be saved. */
  async run(pause: () => Promise<void>): Promise<TrainedModel> {
    const jax = await loadJax();
    const { runs, runsPerRound, iterationsPerRound } = this.rounds;
    let state = this.state ?? (await this.withRuns(undefined, this.source.firstPoints));
    for (;;) {
      this.state = state;
      await pause();
      const missing = runs - state.points.length;
      const coordinates = state.runs.map((run) =>
        run.map((snapshot) => compressed(state.compression, snapshot)),
      );
      const steps = missing > 0 ? iterationsPerRound : this.network.iterations;
      await this.optimise(jax, state, coordinates, steps, pause);
      const model = this.modelOf(state, coordinates);
      if (missing <= 0) return withMisfit(model, state.runs);
      state = await this.withRuns(state, greedyPoints(model, Math.min(missing, runsPerRound)));
    }
  }

  /** The network is carried over to the new directions, and the optimiser starts afresh. */
  private async withRuns(
    old: TrainingState | undefined,
    points: readonly ParameterPoint[],
  ): Promise<TrainingState> {
    const { modes, hidden, latent, seed } = this.network;
    const runs = await this.source.snapshotsAt(points);
    if (!old && runs.flat().every((snapshot) => isSame(snapshot, runs[0][0])))
      throw new ShocklineError('all snapshots are the same, so there is nothing to learn.');
    const start = old?.compression ?? scaledFor(runs.flat(), this.source.subject.variables.length);
    const compression = widenedCompression(start, runs.flat(), modes);
    const turn = compression.basis.map((direction) => coordinatesIn(start.basis, direction));
    const autoencoder = old
      ? turned(autoencoderOf(old.weights), turn)
      : newAutoencoder([compression.basis.length, ...hidden, latent], streamOf(seed, 'autoencoder'));
    const weights = weightsOf(autoencoder);
    return {
      compression,
      weights,
      adam: newAdamState(weights),
      step: 0,
      points: [...(old?.points ?? []), ...points],
      runs: [...(old?.runs ?? []), ...runs],
      earlier: old ? old.earlier + old.step : 0,
    };
  }

  private async optimise(
    jax: Jax,
    state: TrainingState,
    coordinates: readonly Path[],
    steps: number,
    pause: () => Promise<void>,
  ): Promise<void> {
    const objective = objectiveOf(jax, coordinates, this.network);
    try {
      while (state.step < steps) {
        const { loss, gradient } = objective.at(state.weights);
        if (!Number.isFinite(loss))
          throw new ShocklineError(
            `the loss stopped being finite in step ${this.report.iteration}. Lower the rate.`,
          );
        this.loss = loss;
        state.step++;
        const learningRate = this.network.rate * cosineSchedule(state.step, steps);
        adamStep(state.weights, gradient, state.adam, state.step, learningRate);
        if (state.step % STEPS_PER_PAUSE === 0 || state.step === steps) await pause();
      }
    } finally {
      objective.dispose();
    }
  }

  private modelOf(
    { points, compression, weights }: TrainingState,
    coordinates: readonly Path[],
  ): TrainedModel {
    const { latent, degree } = this.network;
    const { encoder, decoder } = autoencoderOf(weights);
    const paths = coordinates.map((run) => applied(encoder, run));
    const { coefficients } = fitDynamics(monomialsOf(latent, degree), paths, this.network);
    const { subject } = this.source;
    return new TrainedModel({ ...subject, degree, compression, decoder, points, paths, coefficients });
  }
}

/** The same model, knowing how far it misses its own runs. */
function withMisfit(model: TrainedModel, runs: readonly Vectors[]): TrainedModel {
  const squares = new Float64Array(runs[0][0].length);
  for (const [run, snapshots] of runs.entries()) {
    for (const [n, { values }] of model.predict(model.runs[run], { samples: 0, onWarning() {} }).entries())
      for (let i = 0; i < values.length; i++) squares[i] += (values[i] - snapshots[n][i]) ** 2;
  }
  const misfit = squares.map((square) => Math.sqrt(square / (runs.length * runs[0].length)));
  return new TrainedModel({ ...model.data, kernel: model.process.kernel, misfit });
}
