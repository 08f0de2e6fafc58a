/** `shockline bench`: times the benchmark cases on this machine, kernel by kernel. */
import type { BackendOptions, Precision, Simulation } from '../../api.js';
import { setUp, withRun } from '../../driver/launch.js';
import { ShocklineError, suggest } from '../../errors.js';
import { backendLine } from '../../formats/hypar/summaries.js';
import { NODE } from '../../node/platform.js';
import { BENCHMARKS } from '../../studies/benchmarks.js';
import { type Cost, profile, totalOf } from '../../studies/profile.js';
import { print } from '../terminal/print.js';

export interface BenchFlags extends BackendOptions {
  readonly size?: number;
  readonly seconds: number;
}

const VALUE_BYTES: Record<Precision, number> = { f32: 4, df64: 8, f64: 8 };
/** A run this long has its kernels tuned. */
const LONG_RUN = 1e6;

async function secondsPerStep(simulation: Simulation, seconds: number): Promise<number> {
  await simulation.step();
  const steps = Math.ceil(seconds / (await simulation.step()).seconds);
  const began = performance.now();
  await simulation.step(steps);
  return (performance.now() - began) / 1000 / steps;
}

function printCosts(costs: readonly Cost[], precision: Precision): void {
  const width = Math.max(...costs.map(({ name }) => name.length));
  const line = (name: string, cells: readonly string[]): void =>
    print(`  ${name.padEnd(width)}${cells.map((cell) => cell.padStart(12)).join('')}`);
  line('kernel', ['ns', 'operations', 'bytes', 'dispatches']);
  for (const { name, seconds, operations, values, launches } of [...costs, totalOf('all', costs)]) {
    const bytes = values * VALUE_BYTES[precision];
    line(name, [(1e9 * seconds).toFixed(2), operations.toFixed(0), bytes.toFixed(0), launches.toFixed(1)]);
  }
}

export async function benchCommand(chosen: readonly string[], flags: BenchFlags): Promise<void> {
  const known = Object.keys(BENCHMARKS);
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new ShocklineError(`there is no benchmark "${unknown}". ${suggest(unknown, known)}`);
  const options = { ...flags, onWarning: () => {} };
  const kind = flags.backend ?? (flags.precision === 'f64' || flags.engine ? 'cpu' : 'gpu');
  for (const name of chosen.length > 0 ? chosen : known.filter((one) => BENCHMARKS[one].isMain)) {
    const given = BENCHMARKS[name].make(flags.size ?? BENCHMARKS[name].n);
    const setup = setUp({ ...given, solver: { ...given.solver, n_iter: LONG_RUN } }, options);
    await withRun(setup, { ...options, backend: kind }, NODE, async (single) => {
      while (single.backend.engine === 'wasm' && single.backend.vectors) await single.step();
      const { solver, backend } = single;
      print(backendLine(backend));
      const seconds = await secondsPerStep(single, flags.seconds);
      const each = (1e9 * seconds) / setup.grid.points / solver.stepper.plan.stages.length;
      print(
        `${name}, ${setup.grid.size.join(' x ')}: ${each.toFixed(2)} ns per point per stage. By ${solver.engine.timer}:`,
      );
      printCosts(await profile(solver), backend.precision);
    });
  }
}
