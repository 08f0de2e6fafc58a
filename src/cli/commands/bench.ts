/** `shockline bench`: times the benchmark cases on this machine, kernel by kernel. */
import type { BackendOptions, Precision } from '../../api.js';
import { setUp, withSolver } from '../../driver/launch.js';
import type { Solver } from '../../driver/solver.js';
import { ShocklineError, suggest } from '../../errors.js';
import { NODE } from '../../node/platform.js';
import { BENCHMARKS } from '../../studies/benchmarks.js';
import { type Cost, profile, totalOf } from '../../studies/profile.js';
import { backendLine, print } from '../terminal/print.js';

export interface BenchFlags extends BackendOptions {
  readonly size?: number;
  readonly seconds: number;
}

const VALUE_BYTES: Record<Precision, number> = { f32: 4, df64: 8, f64: 8 };
/** A run this long has its kernels tuned. */
const LONG_RUN = 1e6;

async function secondsPerStep(solver: Solver, seconds: number): Promise<number> {
  await solver.step();
  const steps = Math.ceil(seconds / (await solver.step()).seconds);
  const began = performance.now();
  await solver.step(steps);
  return (performance.now() - began) / 1000 / steps;
}

function printCosts(costs: readonly Cost[], precision: Precision): void {
  const width = Math.max(...costs.map(({ name }) => name.length));
  const line = (name: string, cells: readonly string[]): void =>
    print(`  ${name.padEnd(width)}${cells.map((cell) => cell.padStart(12)).join('')}`);
  line('kernel', ['ns', 'operations', 'bytes', 'dispatches']);
  for (const { name, seconds, operations, values, launches } of [...costs, totalOf('all', costs)]) {
    line(name, [
      (1e9 * seconds).toFixed(2),
      operations.toFixed(0),
      (values * VALUE_BYTES[precision]).toFixed(0),
      launches.toFixed(1),
    ]);
  }
}

export async function benchCommand(chosen: readonly string[], flags: BenchFlags): Promise<void> {
  const known = Object.keys(BENCHMARKS);
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new ShocklineError(`there is no benchmark "${unknown}". ${suggest(unknown, known)}`);
  const options = { ...flags, onWarning: () => {} };
  const backend = flags.backend ?? (flags.precision === 'f64' ? 'cpu' : 'gpu');
  for (const name of chosen.length > 0 ? chosen : known.filter((one) => BENCHMARKS[one].isMain)) {
    const given = BENCHMARKS[name].make(flags.size ?? BENCHMARKS[name].n);
    const setup = setUp({ ...given, solver: { ...given.solver, n_iter: LONG_RUN } }, options);
    await withSolver(setup, { ...options, backend }, NODE, async (solver) => {
      print(backendLine(solver.backend));
      const seconds = await secondsPerStep(solver, flags.seconds);
      const each = (1e9 * seconds) / setup.grid.points / solver.plan.stages.length;
      print(
        `${name}, ${setup.grid.size.join(' x ')}: ${each.toFixed(2)} ns per point per stage. By ${solver.engine.timer}:`,
      );
      printCosts(await profile(solver), solver.backend.precision);
    });
  }
}
