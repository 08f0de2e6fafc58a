/** Trains the gallery's reduced models as a user would, and tests them on a grid of their parameters. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI } from './peer.js';
import { printTable, ratio } from './timing.js';

/** The test runs along each parameter. */
const GRIDS = { 'rom-burgers-1d': 21, 'rom-burgers-2d': 8, 'rom-two-stream': 8, 'rom-bubble': 4 };

function measured(name: string, grid: number): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'shockline-bench-'));
  const shockline = (...args: string[]): string =>
    execFileSync(process.execPath, [CLI, ...args], { cwd: folder, encoding: 'utf8' });
  try {
    shockline('init', name, 'case.ts');
    const log =
      shockline('rom', 'train', 'case.ts', '--backend', 'cpu') +
      shockline('rom', 'test', 'case.ts', '--backend', 'cpu', '--grid', `${grid}`);
    const found = (pattern: RegExp): string[] => (pattern.exec(log) as string[]).slice(1);
    const [solver, ...predictions] = found(/takes (\S+) ms in a batch.* (\S+) ms, .* (\S+) ms/);
    return [
      name,
      ...found(/Trained on (\d+) runs in (\d+) s/),
      ...found(/of (\d+) unseen runs: at most (\S+), and (\S+)/),
      ...found(/trained runs: at most (\S+),/),
      solver,
      ...predictions.map((time) => `${time} (${ratio(Number(solver) / Number(time))})`),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function rom(): Promise<void> {
  printTable(
    'Reduced models',
    [
      'example',
      'runs',
      'training, s',
      'unseen',
      'largest error',
      'mean error',
      'largest of trained',
      'run, ms',
      'all snapshots, ms',
      'the last, ms',
    ],
    Object.entries(GRIDS).map(([name, grid]) => measured(name, grid)),
  );
}
