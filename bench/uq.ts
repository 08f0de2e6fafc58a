/** Error against work on Sod's tube with a random membrane, for plain and for multilevel Monte Carlo. */
import { defineCase, quantify, run, type UqPlan, uniform } from '../dist/index.js';
import { printTable, ratio } from './timing.js';

const [SPREAD, COARSEST, FINE] = [0.2, 16, 20_480];
const QUIET = { backend: 'cpu', onWarning: () => {} } as const;

const tube = defineCase({ position: uniform(0.5 - SPREAD / 2, 0.5 + SPREAD / 2) }, ({ position }) => ({
  model: 'euler1d',
  domain: [[0, 1]],
  cells: FINE,
  initial: (x) => (x < position ? { density: 1, pressure: 1 } : { density: 0.125, pressure: 0.1 }),
  boundaries: 'extrapolate',
  scheme: 'minmod',
  riemann: 'hllc',
  end: 0.2,
}));

/** The membrane only shifts the solution, so the mean is a running mean of one solution on a very fine grid. */
async function referenceMean(): Promise<(x: number) => number> {
  const { values } = await run(tube(), QUIET);
  const width = SPREAD * FINE;
  return (x) => {
    let total = 0;
    for (let k = 0; k < width; k++)
      total += values[3 * Math.max(0, Math.min(Math.round(x * FINE) - width / 2 + k, FINE - 1))];
    return total / width;
  };
}

interface Point {
  readonly cells: number;
  readonly counts: string;
  readonly error: number;
  readonly work: number;
  readonly seconds: number;
}

/** Means over some seeds. */
async function measured(
  cells: number,
  plan: UqPlan,
  seeds: number,
  exact: (x: number) => number,
): Promise<Point> {
  let [squares, work, counts] = [0, 0, ''];
  const began = performance.now();
  for (let seed = 0; seed < seeds; seed++) {
    const { moments, grid, levels } = await quantify(tube, {
      ...QUIET,
      ...plan,
      seed,
      variables: ['density'],
      settings: { cells },
    });
    squares +=
      moments.density.mean.reduce((total, value, i) => total + (value - exact(grid[0][i])) ** 2, 0) / cells;
    work += levels.reduce((total, level) => total + level.samples * level.work, 0);
    counts =
      levels.length > 1
        ? `${levels[0].samples} to ${levels[levels.length - 1].samples}`
        : `${levels[0].samples}`;
  }
  return {
    cells,
    counts,
    error: Math.sqrt(squares / seeds),
    work: work / seeds,
    seconds: (performance.now() - began) / 1000 / seeds,
  };
}

export async function uq(rounds: number): Promise<void> {
  const exact = await referenceMean();
  const [plain, multilevel]: Point[][] = [[], []];
  // Both take four times the samples on a grid that is twice as fine, which balances the errors of sampling and grid.
  for (const L of [2, 3, 4, 5]) {
    const cells = COARSEST << L;
    plain.push(await measured(cells, { ML: 4 * 4 ** L }, rounds, exact));
    multilevel.push(await measured(cells, { L, tolerance: 0.72 / cells, refinements: 0 }, rounds, exact));
  }
  const row = (name: string, { cells, counts, error, work, seconds }: Point): string[] => [
    name,
    `${cells}`,
    counts,
    error.toExponential(2),
    work.toExponential(1),
    seconds.toFixed(1),
  ];
  printTable(
    `Root mean square error of the mean density, over ${rounds} seeds`,
    ['method', 'cells', 'samples', 'error', 'cells × steps', 'seconds'],
    [...plain.map((point) => row('plain', point)), ...multilevel.map((point) => row('multilevel', point))],
  );
  const finest = plain[plain.length - 1];
  const match = multilevel.find(({ error }) => error <= finest.error);
  console.log(
    match
      ? `The multilevel method reaches plain Monte Carlo's least error with ${ratio(finest.work / match.work)} less work, in ${ratio(finest.seconds / match.seconds)} less time.\n`
      : "The multilevel method did not reach plain Monte Carlo's least error.\n",
  );
}
