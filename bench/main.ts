/** `npm run bench -- [--rounds N] [case ...]`. HYPAR names HyPar's executable, to time it as well. */
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { Case } from '../dist/index.js';
import { setUp } from '../dist/solver/launch.js';
import { BENCHMARKS } from './cases.js';
import { timeHyPar } from './peer.js';
import { geometricMean, median, printTable, type Timing, timeShockline } from './timing.js';

const STEPS = 3;
const CORES = 2;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' } },
});
const hypar = process.env.HYPAR;

const SOLVERS: Record<string, (given: Case) => Promise<Timing>> = {
  ...(hypar ? { HyPar: async (given: Case) => timeHyPar(resolve(hypar), given, STEPS) } : {}),
  'GPU f32': (given) => timeShockline(given, STEPS, { backend: 'gpu' }),
  'CPU f64': (given) => timeShockline(given, STEPS, { backend: 'cpu', threads: CORES }),
};

interface Outcome {
  readonly nanoseconds: number;
  readonly startUp: number;
  /** The first solver's time over this one's. */
  readonly ratio: number;
  /** The largest difference from the first solver's result, over its largest value. */
  readonly difference: number;
  readonly device: string;
}

/** The solvers take turns, so that a slow spell of the machine hits them all. */
async function measure(given: Case): Promise<Outcome[]> {
  const { grid, tableau } = setUp(given, {});
  const timings: Timing[][] = Object.keys(SOLVERS).map(() => []);
  for (let round = 0; round < Number(flags.rounds); round++) {
    for (const [i, time] of Object.values(SOLVERS).entries()) timings[i].push(await time(given));
  }
  const steps = timings.map((rounds) => median(rounds.map(({ step }) => step)));
  const reference = timings[0][0].values;
  const largest = (values: Float64Array): number =>
    values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return timings.map((rounds, i) => ({
    nanoseconds: (1e9 * steps[i]) / grid.points / tableau.stages.length,
    startUp: median(rounds.map(({ startUp }) => startUp)),
    ratio: steps[0] / steps[i],
    difference: largest(rounds[0].values.map((value, k) => value - reference[k])) / largest(reference),
    device: rounds[0].device,
  }));
}

const names = positionals.length > 0 ? positionals : Object.keys(BENCHMARKS);
const outcomes: Outcome[][] = [];
for (const name of names) {
  if (!(name in BENCHMARKS)) throw new Error(`Choose cases from: ${Object.keys(BENCHMARKS).join(', ')}.`);
  console.error(`Timing ${name}`);
  const given = BENCHMARKS[name].make(BENCHMARKS[name].n);
  const iproc = given.grid.map(() => 1).with(-1, CORES);
  outcomes.push(await measure({ ...given, solver: { ...given.solver, iproc } }));
}

const head = ['case', ...Object.keys(SOLVERS).map((solver, i) => `${solver} (${outcomes[0][i].device})`)];
const rows = (cell: (outcome: Outcome, solver: number) => string): string[][] =>
  names.map((name, i) => [name, ...outcomes[i].map(cell)]);
const ratio = (value: number): string => `${value.toFixed(1)}×`;

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}\n`);
console.log('Nanoseconds per point per stage:\n');
const main = outcomes.filter((_, i) => BENCHMARKS[names[i]].isMain);
const means = outcomes[0].map((_, i) => (i ? ratio(geometricMean(main.map((row) => row[i].ratio))) : ''));
printTable(head, [
  ...rows((outcome, i) => outcome.nanoseconds.toFixed(0) + (hypar && i ? ` (${ratio(outcome.ratio)})` : '')),
  ...(hypar && main.length > 0 ? [[`geometric mean of the first ${main.length}`, ...means]] : []),
]);
console.log('Seconds of start-up:\n');
printTable(
  head,
  rows(({ startUp }) => startUp.toFixed(1)),
);
console.log(`Largest difference from the first column after ${STEPS} steps, over the largest value:\n`);
printTable(
  head,
  rows(({ difference }) => difference.toExponential(0)),
);
