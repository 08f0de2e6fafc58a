/** The time per cell on Orszag and Tang's vortex. */
import { defineCase } from '../dist/index.js';
import { inTurns, median, printTable, timeShockline } from './timing.js';

const [CELLS, GAMMA] = [256, 5 / 3];

const vortex = defineCase({
  model: 'mhd',
  domain: Array(2).fill([0, 2 * Math.PI]),
  cells: CELLS,
  initial: (x, y) => ({
    density: GAMMA ** 2,
    pressure: GAMMA,
    velocity: [-Math.sin(y), Math.sin(x)],
    magnetic: [-Math.sin(y), Math.sin(2 * x)],
  }),
  end: Math.PI,
  outputs: 1,
});

const METHODS = {
  sd2: { scheme: 'sd2' },
  fd2: { scheme: 'fd2' },
  'weno2, hlld': { scheme: 'weno2', riemann: 'hlld' },
};

export async function plasma(rounds: number): Promise<void> {
  const rows: string[][] = [];
  for (const [name, method] of Object.entries(METHODS)) {
    const backends = ['gpu', 'cpu'] as const;
    const timings = await inTurns(
      rounds,
      backends.map((backend) => () => timeShockline(vortex(method), 5, { backend })),
    );
    rows.push([
      name,
      ...timings.map((all) => ((1e9 * median(all.map(({ step }) => step))) / CELLS ** 2).toFixed(0)),
    ]);
  }
  printTable(
    `Nanoseconds per cell per step, for Orszag and Tang's vortex at ${CELLS}²`,
    ['scheme', 'gpu', 'cpu'],
    rows,
  );
}
