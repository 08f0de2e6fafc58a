/** The lines that HyPar prints, and the small files that it writes at the end of a run. */
import type { BackendInfo, Norms, Report, Result } from '../../api.js';
import type { GridData } from '../../mesh/grid-array.js';
import { padded, scientific } from '../../printf.js';
import type { Setup } from '../../setup/setup.js';
import type { AdditiveScheme } from '../../spec/time/additive-scheme.js';
import type { Part } from '../../spec/time/parts.js';

/** A result without its arrays. */
export type Summary = Omit<Result, keyof GridData | 'variables' | 'fields' | 'surface'>;

export interface Runtimes {
  readonly solver: number;
  readonly total: number;
}

/** From the moments at which the steps and the whole job began. */
export function runtimesSince(solver: number, total: number): Runtimes {
  return { solver: (performance.now() - solver) / 1000, total: (performance.now() - total) / 1000 };
}

export function backendLine({ kind, device, precision, engine, vectors }: BackendInfo): string {
  const native = `native (${vectors})`;
  const engines = { native, wasm: vectors ? `wasm until ${native} is compiled` : 'wasm' };
  return `Backend: ${kind} (${device}), ${precision}${engine ? `, engine ${engines[engine]}` : ''}`;
}

/** Under PETSc's options, HyPar gives the length of the step too. */
export function reportLine(
  { step, time, dt, cfl, norm, seconds, conservationErrors }: Report,
  withStep: boolean = false,
): string {
  const line = `iter=${padded(step, 7)}  ${withStep ? `dt=${scientific(dt, 3)}  ` : ''}t=${scientific(time, 3)}  CFL=${scientific(cfl, 3)}  norm=${scientific(norm, 4)}  wctime: ${scientific(seconds, 1)} (s)  `;
  return conservationErrors ? `${line}  cons_err=${scientific(Math.hypot(...conservationErrors), 4)}` : line;
}

const TERM_TITLES: Partial<Record<Part, string>> = {
  flux: 'Hyperbolic term:       ',
  slow: 'Hyperbolic (f-df) term:',
  sound: 'Hyperbolic (df)   term:',
  parabolic: 'Parabolic term:        ',
  cell: 'Source term:           ',
};

/** The method of an additive scheme, and how it takes each term. */
export function schemeLines({ name, explicit, implicit, superSteps }: AdditiveScheme): string[] {
  const ways = [
    ...explicit.map((part) => [part, 'Explicit']),
    ...implicit.map((part) => [part, 'Implicit']),
    ...(superSteps ? [['parabolic', 'Super-time-steps']] : []),
  ];
  const terms = Object.entries(TERM_TITLES).flatMap(([part, title]) =>
    ways.filter(([one]) => one === part).map(([, way]) => `${title} ${way}`),
  );
  const isMixed = superSteps || (explicit.length > 0 && implicit.length > 0);
  return [`Time integration: ${name}`, ...(isMixed ? terms : [])];
}

const solveLine = (steps: number, solves: NonNullable<Summary['solves']>): string =>
  `Steps: ${steps}, rejected: ${solves.rejectedSteps}, Newton iterations: ${solves.newtonIterations}, linear iterations: ${solves.linearIterations}`;

/** An ensemble's lines for a step. */
export function groupLines({ step, time, cfl, norm, seconds, conservationErrors }: Report): string[] {
  return [
    '--',
    `iter=${padded(step, 7)},  t=${scientific(time, 3).toLowerCase()}`,
    `  CFL=${scientific(cfl, 3)}`,
    `  norm=${scientific(norm, 4)}`,
    `  wctime=${scientific(seconds, 1)} (s)`,
    ...(conservationErrors ? [`  cons_err=${scientific(Math.hypot(...conservationErrors), 4)}`] : []),
    '--',
    '',
  ];
}

export function probabilityLine({ integrals }: Report): string {
  return `Domain integral of the probability density function: ${scientific(integrals[0])}`;
}

export function divergenceLine(time: number, { l1, l2, linf }: Norms): string {
  return `div B at t=${scientific(time, 3)}: L1 ${scientific(l1, 3)}, L2 ${scientific(l2, 3)}, Linfinity ${scientific(linf, 3)}`;
}

const listed = (norms: Norms | undefined): number[] =>
  norms ? [norms.l1, norms.l2, norms.linf] : [-1, -1, -1];
const row = (values: readonly number[]): string => values.map((value) => scientific(value)).join(' ');

function normLines(title: string, norms: Norms | undefined, kind: string = 'Error'): string[] {
  if (!norms) return [];
  const lines = ['L1', 'L2', 'Linfinity'].map(
    (name, i) => `  ${name.padEnd(11)}${kind.padEnd(16)}: ${scientific(listed(norms)[i])}`,
  );
  return [title, ...lines];
}

/** `name` is such as `domain 0`. */
export function errorLines(name: string, summary: Summary): string[] {
  const { step, time, solves, isSteady, errors, timeErrors, conservationErrors, romDifference } = summary;
  const conservation = conservationErrors?.map((error) => `\t${scientific(error)}`);
  return [
    ...(isSteady ? [`Reached a steady state at t=${scientific(time, 3)}.`] : []),
    ...(solves ? [solveLine(step, solves)] : []),
    ...normLines('Estimated time integration errors (GLM-GEE time-integration):-', timeErrors?.estimate),
    ...normLines(`Computed errors for ${name}:`, errors),
    ...(conservation ? ['Conservation Errors:', ...conservation] : []),
    ...normLines(`Norms of the diff between ROM and PDE solutions for ${name}:`, romDifference, 'Norm'),
  ];
}

export function closingLines(
  time: number,
  seconds: number,
  errors: readonly string[],
  runtimes: Runtimes,
): string[] {
  return [
    `Completed time integration (Final time: ${time.toFixed(6)}), total wctime: ${seconds.toFixed(6)} (seconds).`,
    ...errors,
    `Solver runtime (in seconds): ${scientific(runtimes.solver)}`,
    `Total  runtime (in seconds): ${scientific(runtimes.total)}`,
    'Finished.',
  ];
}

const SOLVE_COUNTS = [
  'explicitEvaluations',
  'implicitEvaluations',
  'newtonIterations',
  'linearIterations',
] as const;

/** The text of each file, by its name without `.dat`. */
export function summaryFiles(setup: Setup, result: Summary, runtimes: Runtimes): Record<string, string> {
  const { grid, nvars, timing, split } = setup;
  const dt = 'dt' in timing ? timing.dt : (timing.end - timing.start) / (result.step - timing.firstStep);
  const blocks = split.comm.size > 1 ? split.ranksAlong : setup.spec.hardware.blocks;
  const head = `${[...grid.size, ...blocks].map((count) => `${padded(count, 4)} `).join('')}${scientific(dt)}  `;
  const { timeErrors, romDifference, solves } = result;
  const normsFile = (norms?: Norms): string =>
    `${head}${row(listed(norms))}   ${row([runtimes.solver, runtimes.total])}\n`;
  const { hyperbolic, parabolic, source } = result.evaluations;
  const solving = solves ? SOLVE_COUNTS.map((name) => solves[name]) : [];
  return {
    errors: normsFile(result.errors),
    ...(romDifference && { pde_rom_diff: normsFile(romDifference) }),
    conservation: `${head}${row(result.conservationErrors ?? Array(nvars).fill(-1))} \n`,
    ...(timeErrors && {
      glm_err: `${scientific(dt)}  ${row(listed(timeErrors.estimate))}  ${row(listed(timeErrors.rest))}\n`,
    }),
    function_counts: `${[result.step, hyperbolic, parabolic, source, ...solving].join('\n')}\n`,
  };
}
