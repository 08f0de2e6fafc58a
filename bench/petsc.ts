/** Implicit steps against HyPar with PETSc, on set-ups like its examples. `HYPAR` must have been built with PETSc. */
import { largestOf } from '../dist/arrays.js';
import { type Case, defineCase } from '../dist/index.js';
import { risingBubble } from '../dist/studies/benchmarks.js';
import { HYPAR, hypar, runProcess, shockline } from './peer.js';
import { geometricMean, inTurns, median, printTable, ratio } from './timing.js';

const GAMMA = 1.4;

/** The isentropic vortex, with a strength of 0.5. */
function vortex(cells: number, drift: number, scheme: 'upw5' | 'cupw5', dt: number, steps: number): Case {
  const { grid, initial, boundaries } = defineCase({
    model: 'navierstokes2d',
    domain: Array(2).fill([0, 10]),
    cells,
    end: 1,
    initial(x, y) {
      const swirl = (0.5 / (2 * Math.PI)) * Math.exp((1 - (x - 5) ** 2 - (y - 5) ** 2) / 2);
      const density = (1 - ((GAMMA - 1) / (2 * GAMMA)) * swirl ** 2) ** (1 / (GAMMA - 1));
      return { density, velocity: [drift - swirl * (y - 5), swirl * (x - 5)], pressure: density ** GAMMA };
    },
  })();
  const solver = {
    model: 'navierstokes2d',
    hyp_space_scheme: scheme,
    hyp_interp_type: 'components',
    dt,
    n_iter: steps,
  } as const;
  return { grid, initial, boundaries, solver, physics: { upwinding: 'roe' } };
}

function withPetsc(given: Case, petsc: Case['petsc'], solver: Partial<Case['solver']> = {}): Case {
  return {
    ...given,
    solver: { ...given.solver, iproc: [1, 2], screen_op_iter: 1, file_op_iter: 1e6, ...solver },
    petsc: { 'use-petscts': true, ts_adapt_type: 'none', with_pc: true, ksp_pc_side: 'right', ...petsc },
  };
}

const IMEX = { ts_type: 'arkimex', ts_arkimex_type: '4', snes_type: 'ksponly' };
const SOR = { pc_type: 'sor', pc_sor_its: 5 };
const krylov = (tolerance: number): Case['petsc'] => ({ ksp_rtol: tolerance, ksp_atol: tolerance });

/** After about 90 s, PETSc's solves begin to fail, so both programs may try a step again as often as they need. */
const bubble = (n_iter: number): Case =>
  withPetsc(
    { ...risingBubble(101, 2), weno: { no_limiting: true } },
    { ...IMEX, ts_adapt_type: 'basic', ts_max_snes_failures: -1, pc_type: 'bjacobi', ...krylov(1e-6) },
    { hyp_flux_split: true, dt: 0.2, n_iter },
  );

/** HyPar takes minutes for this one, so it runs once. */
const LONGEST = 'Bubble, IMEX, to its end at 200 s';

const SET_UPS: Record<string, () => Case> = {
  'Low-Mach vortex, IMEX': () =>
    withPetsc(
      vortex(64, 0.1, 'upw5', 1, 100),
      { ...IMEX, ...SOR, ...krylov(1e-10) },
      { hyp_flux_split: true },
    ),
  'Vortex, Crank-Nicolson': () =>
    withPetsc(vortex(60, 0.5, 'cupw5', 0.4, 50), {
      ts_type: 'cn',
      snes_rtol: 1e-4,
      snes_atol: 1e-4,
      snes_stol: 1e-16,
      ...SOR,
      ...krylov(1e-4),
    }),
  'Bubble, IMEX, to 60 s': () => bubble(300),
  [LONGEST]: () => bubble(1000),
};

type Done = ReturnType<typeof runProcess>;

/** Both programs print this time, which spans their steps and outputs. */
const solving = ({ log }: Done): number => Number(/Solver runtime \(in seconds\): (\S+)/.exec(log)?.[1]);

/** The density and the energy are mostly their backgrounds, and would hide a difference. */
function momentumApart(a: Done, b: Done): number {
  const [ours, theirs] = [a, b].map(({ values }) => values.filter((_, i) => i % 4 === 1 || i % 4 === 2));
  return largestOf(ours.map((value, i) => value - theirs[i])) / largestOf(ours);
}

export async function petsc(rounds: number): Promise<void> {
  if (!HYPAR) throw new Error('Set HYPAR to an executable of HyPar that was built with PETSc.');
  const [rows, all]: [string[][], number[][]] = [[], []];
  for (const [name, make] of Object.entries(SET_UPS)) {
    const given = make();
    const commands = [hypar(given), shockline('--backend', 'cpu', '--engine', 'native')];
    // This fills the cache of compiled code.
    runProcess(commands[1], given);
    const [theirs, ours] = await inTurns(
      name === LONGEST ? 1 : rounds,
      commands.map((command) => async () => runProcess(command, given)),
    );
    const seconds = [solving, ({ whole }: Done): number => whole].map((of) =>
      [theirs, ours].map((runs) => median(runs.map(of))),
    );
    const ratios = seconds.map(([slow, fast]) => slow / fast);
    const apart = momentumApart(ours[0], theirs[0]);
    rows.push([
      name,
      ...seconds[0].map((one) => one.toFixed(1)),
      ...ratios.map(ratio),
      apart.toExponential(0),
    ]);
    all.push(ratios);
  }
  for (const [name, left] of Object.entries({ 'the first 60 s': 3, 'the whole': 2 })) {
    const means = [0, 1].map((k) => geometricMean(all.toSpliced(left, 1).map((ratios) => ratios[k])));
    rows.push([`Geometric mean, with ${name} of the bubble`, '', '', ...means.map(ratio), '']);
  }
  printTable(
    'HyPar with PETSc on 2 ranks, and the CPU, both in f64',
    ['set-up', 'HyPar, s', 'Shockline, s', 'ratio', 'ratio of whole processes', 'difference of momenta'],
    rows,
  );
}
