/** What the first rank of a large job sends in a stage. The kernels are built, and none is run. */
import { sum } from '../dist/arrays.js';
import { checkCase } from '../dist/importers/case/check-case.js';
import { NODE } from '../dist/node/platform.js';
import { ALONE } from '../dist/parallel/communicator.js';
import { planStep } from '../dist/solver/plan.js';
import { BENCHMARKS } from '../dist/studies/benchmarks.js';
import { printTable } from './timing.js';

const SIZE = 512;
const F32_BYTES = 4;

function rowOf(name: string, ranks: number): string[] {
  const small = BENCHMARKS[name].make(8);
  const nvars = small.initial.length / 8 ** 3;
  const initial = { length: nvars * SIZE ** 3, read: () => new Float64Array() };
  const grid = small.grid.map(() => Array.from({ length: SIZE }, (_, i) => i));
  const setup = checkCase({ ...small, grid, initial }, () => {}, { ...ALONE, size: ranks });
  const packing = planStep([setup], { precision: 'f32' }, NODE.readShader).kernels.filter(
    ({ kernel }) => kernel.name === 'packing',
  );
  const bytes =
    F32_BYTES * sum(packing.map(({ kernel, writes }) => kernel.size.reduce((a, b) => a * b, writes.length)));
  return [
    name,
    `${ranks}`,
    setup.split.ranksAlong.join(' x '),
    `${packing.length}`,
    (bytes / 1e6).toFixed(1),
  ];
}

export async function halos(): Promise<void> {
  printTable(
    `What a rank sends in a stage, at ${SIZE}³ in f32`,
    ['case', 'ranks', 'split', 'messages', 'MB'],
    ['vortex', 'turbulence'].flatMap((name) => [8, 16, 64].map((ranks) => rowOf(name, ranks))),
  );
}
