/** Checks the plan of a training, and fills in its defaults. */
import { mapValues } from '../../arrays.js';
import { blame, Fault } from '../../errors.js';
import { entries, parse, unchecked } from '../../input/entries.js';
import { acceptNumber, COUNT, optional, POSITIVE, type Resolved, real, reals } from '../../input/options.js';
import { RUN_OPTIONS, upTo } from '../options.js';
import type { Ranges, RomOptions } from './api.js';

export const MOST_PARAMETERS = 5;
export const MOST_RUNS = 500;

export const NETWORK_OPTIONS = {
  latent: real(5, upTo(32)),
  hidden: reals(undefined, [64], upTo(4096)),
  modes: real(48, upTo(1000)),
  degree: real(1, upTo(2)),
  iterations: real(6000, COUNT),
  rate: real(1e-2, POSITIVE),
  dynamicsWeight: real(0.1, POSITIVE),
  ridge: real(1e-5, POSITIVE),
  cohesion: real(1e-2, { least: 0 }),
  seed: real(0, COUNT),
};

export const SAMPLING_OPTIONS = {
  runs: optional(real(undefined, upTo(MOST_RUNS))),
  runsPerRound: real(1, upTo(MOST_RUNS)),
  iterationsPerRound: real(500, COUNT),
  outputs: real(50, upTo(10_000, 2)),
};

export type Network = Resolved<typeof NETWORK_OPTIONS>;
export type GreedySampling = Resolved<typeof SAMPLING_OPTIONS> & {
  readonly runs: number;
  readonly parameters: Ranges;
};

const OF_TRAINING = {
  ...NETWORK_OPTIONS,
  onProgress: unchecked(),
  onWarning: unchecked(),
  checkpoint: unchecked(),
};
const OF_CASES = {
  parameters: unchecked(),
  variables: unchecked(),
  observables: unchecked(),
  ...RUN_OPTIONS,
};

export const snapshotPlanOf = (options: object): Network =>
  parse(entries(OF_TRAINING, { key: 'option for snapshots' }), options, 'rom');

function rangesOf({ parameters }: RomOptions): Ranges {
  return blame('rom.parameters', () => {
    const count = Object.keys(parameters ?? {}).length;
    acceptNumber(count, 'the number of ranges, as in { a: [0.7, 0.9] },', upTo(MOST_PARAMETERS));
    return mapValues(parameters, (range, name) => {
      if (!Array.isArray(range) || range.length !== 2) throw new Fault(`${name} needs a low and a high end.`);
      const low = acceptNumber(range[0], name);
      return [low, acceptNumber(range[1], `the high end of ${name}`, { above: low })];
    });
  });
}

export function casePlanOf(options: RomOptions): Network & GreedySampling {
  const given = parse(entries({ ...OF_TRAINING, ...SAMPLING_OPTIONS, ...OF_CASES }), options, 'rom');
  const parameters = rangesOf(options);
  const corners = 2 ** Object.keys(parameters).length;
  const { runs = corners + 8 } = given;
  blame('rom.runs', () =>
    acceptNumber(runs, 'runs, which begin with the corners of the ranges,', { least: corners }),
  );
  return { ...given, parameters, runs };
}
