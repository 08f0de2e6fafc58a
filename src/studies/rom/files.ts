/** A trained model on disk, and the checkpoint of its training. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { chunks } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import { damageOf, STORED_COUNT } from '../../formats/versions.js';
import {
  changedChecksums,
  type EarlierChecksums,
  identityIf,
  originDigest,
} from '../../identity/earlier/digests.js';
import { type Change, changesOf, entriesOf, IDENTITY, type Identity } from '../../identity/identity.js';
import { type ArchiveFormat, digestOf, loadArchive, saveArchive } from '../../node/archive.js';
import { attempt, requiredAt } from '../../node/files.js';
import { ALONE } from '../../parallel/communicator.js';
import { scientific } from '../../printf.js';
import { SIGNATURES } from '../../results/previous.js';
import type { Resumable, Saved } from '../resumable.js';
import type { ReducedModel } from './api.js';
import type { Compression } from './compression.js';
import { type ModelData, TrainedModel } from './model.js';
import { arraysOf, layersOf } from './network.js';
import type { SnapshotSource } from './sources.js';
import type { Training, TrainingState } from './training.js';

export const MODEL_FILE = 'model.shockline';
const REMEDY = 'Put back a copy of it, or train it again.';

/** Both files keep the numbers of a compression in `scales`, and its vectors in the arrays `directions`. */
type Packed = Saved & { readonly scales: Pick<Compression, 'units' | 'sizes'> };

const NUMBERS = v.array(v.number());
const packedWith = (...arrays: readonly string[]) => ({
  points: v.array(NUMBERS),
  scales: v.object({ units: NUMBERS, sizes: NUMBERS }),
  arrays: v.object(v.entriesFromList(['directions', ...arrays], v.array(v.unknown()))),
});

const packed = ({ mean, basis, ...scales }: Compression, arrays: Saved['arrays']): Packed => ({
  scales,
  arrays: { ...arrays, directions: [mean, ...basis] },
});

function compressionIn({ scales, arrays }: Packed): Compression {
  const [mean, ...basis] = arrays.directions;
  return { ...scales, mean, basis };
}

const MODEL: ArchiveFormat = {
  signature: 'Shockline reduced model\n',
  version: 2,
  remedy: REMEDY,
  schema: v.object({ ...packedWith('grid', 'decoder', 'misfit'), origin: IDENTITY }),
  /** A model is read without its case, so the digest of version 1 waits in the origin until there is a case to try it on. */
  upgrade: (old: { origin: string }) => ({ ...old, origin: { digest: old.origin } }),
};

export function writeModel(path: string, model: ReducedModel): void {
  if (!(model instanceof TrainedModel))
    throw new ShocklineError('only a model from trainRom or loadRom can be saved.');
  const { compression, decoder, grid, misfit, ...header } = model.data;
  const arrays = { grid, decoder: arraysOf(decoder), misfit: misfit ? [misfit] : [] };
  saveArchive(path, MODEL, { ...header, ...packed(compression, arrays) });
}

/** From its file, or from a folder that holds it. */
export function readModel(path: string): TrainedModel {
  const isFolder = attempt('read', path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory();
  const file = requiredAt(
    isFolder ? join(path, MODEL_FILE) : path,
    'Make a model with "shockline rom train".',
  );
  const { scales, arrays, ...header } = loadArchive<Packed & ModelData>(MODEL, file);
  const { grid, decoder, misfit } = arrays;
  const compression = compressionIn({ scales, arrays });
  return new TrainedModel({ ...header, compression, grid, decoder: layersOf(decoder), misfit: misfit[0] });
}

/** How a source differs from the source that a model was trained on. */
export function changesSinceTraining({ data: { origin } }: TrainedModel, source: SnapshotSource): Change[] {
  const now = source.subject.origin;
  return changesOf(origin.digest ? identityIf(origin.digest === originDigest(source), now) : origin, now);
}

export function resumableTraining(training: Training): Resumable<TrainedModel> {
  const { source, network } = training;
  const { parameters, variables, outputs, origin } = source.subject;
  const { latent, hidden, modes, degree, seed } = network;
  // A training may be made longer, and take more runs.
  const identity: Identity = { ...entriesOf({ latent, hidden, modes, degree, seed }, 'rom'), ...origin };
  const format: ArchiveFormat = {
    signature: SIGNATURES.training,
    version: 2,
    remedy: REMEDY,
    schema: v.object({
      ...packedWith('snapshots', 'weights', 'first', 'second'),
      identity: IDENTITY,
      step: STORED_COUNT,
      earlier: STORED_COUNT,
    }),
    /** Version 1 has digests in place of an identity. */
    upgrade(old: { identity: string; checksums?: EarlierChecksums }) {
      const isSame =
        old.identity === digestOf([originDigest(source), latent, hidden, modes, degree, seed]) &&
        (!source.corners || changedChecksums(old.checksums, source.corners[0]).length === 0);
      return { ...old, identity: identityIf(isSame, identity) };
    },
  };
  return {
    kind: 'training',
    identity,
    format,
    comm: ALONE,
    subject: 'case, other ranges or another network',
    run: (pause) => training.run(pause),
    progress() {
      const { iteration, iterations, runs, loss } = training.report;
      const words = `${runs} runs, step ${iteration}${Number.isNaN(loss) ? '' : `, loss ${scientific(loss, 2)}`}`;
      return [iteration / iterations || 0, words];
    },
    save() {
      const { compression, runs, weights, adam, ...counters } = training.state as TrainingState;
      return { ...counters, ...packed(compression, { snapshots: runs.flat(), weights, ...adam }) };
    },
    restore(saved: Packed & TrainingState, fileName) {
      const { points, earlier, step, scales } = saved;
      const { snapshots, weights, first, second } = saved.arrays;
      const runs = chunks(snapshots, outputs + 1);
      const isWhole =
        points.length === runs.length &&
        points.every((point) => point.length === Object.keys(parameters).length) &&
        scales.units.length === variables.length &&
        scales.units.every((unit) => unit > 0);
      if (!isWhole) throw damageOf(format, fileName);
      const compression = compressionIn(saved);
      training.state = { points, earlier, step, compression, weights, adam: { first, second }, runs };
    },
  };
}
