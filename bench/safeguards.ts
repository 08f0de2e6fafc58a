/** What a module's safeguards add to the time of a step. */
import { defineCase, type Problem } from '../dist/index.js';
import { BACKENDS, inTurns, median, printTable, timeShockline } from './timing.js';

const box = (ndims: number, cells: number): Pick<Problem, 'domain' | 'cells' | 'end' | 'outputs'> => ({
  domain: Array(ndims).fill([0, 2 * Math.PI]),
  cells,
  end: 100,
  outputs: 1,
});
const bump = (x: number, y: number = 0): number => 1 + 0.1 * Math.sin(x + y);
const gas = (...x: number[]): ReturnType<Problem['initial']> => ({
  density: bump(x[0], x[1]),
  velocity: x.map((_, axis) => 0.2 * Math.sin(x[(axis + 1) % x.length])),
  pressure: 1,
});

const PROBLEMS: Record<string, Problem> = {
  'Gas, 1D': { model: 'euler1d', ...box(1, 50000), initial: gas },
  'Gas, 2D': { model: 'euler2d', ...box(2, 256), initial: gas },
  'Gas, 3D': { model: 'navierstokes3d', ...box(3, 40), initial: gas },
  'Viscous gas, 3D': { model: 'navierstokes3d', ...box(3, 40), initial: gas, physics: { Re: 1000 } },
  'Plasma, 2D': {
    model: 'mhd',
    ...box(2, 256),
    initial: (x, y) => ({ density: bump(x, y), pressure: 1, magnetic: [-Math.sin(y), Math.sin(2 * x)] }),
  },
  'Water, 2D': {
    model: 'shallow-water-2d',
    ...box(2, 256),
    fields: { topography: (x) => 0.1 * Math.cos(x) },
    initial: (x, y) => ({ depth: bump(x, y) }),
  },
};

const WITHOUT = { positivity: false, solver: { entropy_fix: false, carbuncle_fix: false } };

export async function safeguards(rounds: number): Promise<void> {
  const rows: string[][] = [];
  for (const [name, problem] of Object.entries(PROBLEMS)) {
    const ratios: string[] = [];
    for (const backend of ['gpu', 'cpu'] as const) {
      const cases = [problem, { ...problem, ...WITHOUT }].map((one) => defineCase(one)());
      const timings = await inTurns(
        rounds,
        cases.map((given) => () => timeShockline(given, 5, BACKENDS[backend])),
      );
      const [guarded, bare] = timings.map((all) => median(all.map(({ step }) => step)));
      ratios.push((guarded / bare).toFixed(2));
    }
    rows.push([name, ...ratios]);
  }
  printTable('The time of a step with the safeguards, over that without', ['case', 'gpu', 'cpu'], rows);
}
