/** What double-float arithmetic costs on the GPU. */
import { BENCHMARKS } from '../dist/studies/benchmarks.js';
import { inTurns, median, printTable, ratio, timeShockline } from './timing.js';

export async function df64(rounds: number): Promise<void> {
  const rows: string[][] = [];
  for (const [name, { make, n }] of Object.entries(BENCHMARKS)) {
    const timings = await inTurns(
      rounds,
      (['f32', 'df64'] as const).map((precision) => () => timeShockline(make(n), 1, { precision })),
    );
    const [single, double] = timings.map((all) => median(all.map(({ step }) => step)));
    rows.push([name, ratio(double / single)]);
  }
  printTable('The time of a step in df64, over that in f32', ['case', 'ratio'], rows);
}
