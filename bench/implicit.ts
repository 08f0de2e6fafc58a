/** Whether implicit steps pay: the time to one error, against the quickest explicit run that was found. */
import { fileURLToPath } from 'node:url';
import type { Settings } from '../dist/importers/module/define.js';
import { type CaseDefinition, type Result, run } from '../dist/index.js';
import { importCase } from '../dist/node/case-module.js';
import { diffusion, reaction, slowVortex } from './stiff-cases.js';
import { BACKENDS, inTurns, median, printTable, ratio } from './timing.js';
import { distanceFromGhia } from './validation/ghia.js';

interface Contest {
  readonly define: CaseDefinition;
  /** Every run must come within this error, which is at most twice that of the grid. */
  readonly goal: number;
  readonly errorOf?: (result: Result) => number;
  /** The first is explicit. Its step lies just below the limit of stability, and it has no safeguards to pay for. */
  readonly runs: Readonly<Record<string, Settings>>;
}

const EULER = { 'solver.time_scheme': 'euler' };
const RK4 = { 'solver.time_scheme_type': '44', positivity: false, 'solver.carbuncle_fix': false };

async function contests(): Promise<Record<string, Contest>> {
  const { define } = await importCase(
    fileURLToPath(new URL('../examples/gallery/cavity.ts', import.meta.url)),
  );
  return {
    'Stiff reaction, 48²': {
      define: reaction,
      goal: 2e-2,
      runs: { 'forward Euler': { ...EULER, dt: 1 / 50_500 }, "`implicit: 'source'`": { implicit: 'source' } },
    },
    'Diffusion, 512²': {
      define: diffusion,
      goal: 6.4e-6,
      runs: {
        'forward Euler': { ...EULER, dt: 0.05 / 52_600 },
        "`implicit: 'diffusion'`": { implicit: 'diffusion', tolerance: 3e-7, 'solver.implicit_method': '4' },
        '`superSteps`': { superSteps: true, tolerance: 5e-8 },
      },
    },
    'Cavity at Mach 0.01, 32²': {
      define: (settings) => define({ cells: 32, end: 1000, outputs: 1, steady: null, ...settings }),
      goal: 8e-3,
      errorOf: (result) => distanceFromGhia(result, 0.01),
      runs: { RK4: { ...RK4, cfl: 2.3, implicit: null, tolerance: null }, "`implicit: 'all'`": {} },
    },
    'Vortex at Mach 0.01, 64²': {
      define: slowVortex,
      goal: 1e-5,
      runs: {
        RK4: { ...RK4, cfl: 2.2 },
        "`implicit: 'sound'`": { implicit: 'sound', tolerance: 1e-3, cfl: 1.4 },
      },
    },
  };
}

export async function implicit(rounds: number): Promise<void> {
  const rows: string[][] = [];
  for (const [name, { define, goal, errorOf, runs }] of Object.entries(await contests())) {
    const results = await inTurns(
      rounds,
      Object.values(runs).map((settings) => () => run(define(settings), { ...BACKENDS.cpu, onWarning() {} })),
    );
    const seconds = results.map((all) => median(all.map((result) => result.seconds)));
    for (const [i, way] of Object.keys(runs).entries()) {
      const [result] = results[i];
      const error = errorOf?.(result) ?? result.errors?.l2 ?? Number.NaN;
      if (!(error <= goal)) throw new Error(`${name}, ${way}: the error ${error} misses ${goal}.`);
      const gain = i === 0 ? '' : ratio(seconds[0] / seconds[i]);
      rows.push([
        i === 0 ? name : '',
        way,
        `${result.step}`,
        error.toExponential(1),
        seconds[i].toFixed(2),
        gain,
      ]);
    }
  }
  printTable(
    'Stepping on the CPU, in f64',
    ['problem', 'method', 'steps', 'error', 'seconds', 'sooner'],
    rows,
  );
}
