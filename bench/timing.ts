/** Times Shockline on a case. */
import { type Case, createSimulation, type SimulationOptions } from '../dist/index.js';

export interface Timing {
  /** Seconds for one step, and for everything before the steps run at full speed. */
  readonly step: number;
  readonly startUp: number;
  /** The solution after the first steps. */
  readonly values: Float64Array;
  readonly device: string;
}

const TIMED_SECONDS = 2;

async function secondsOf(action: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await action();
  return (performance.now() - began) / 1000;
}

/** The first steps count as start-up, in so far as they take longer than later ones. */
export async function timeShockline(given: Case, steps: number, options: SimulationOptions): Promise<Timing> {
  const began = performance.now();
  const simulation = await createSimulation(given, options);
  try {
    await simulation.step(steps);
    const first = (performance.now() - began) / 1000;
    const { values } = await simulation.state();
    const trial = await secondsOf(() => simulation.step(steps));
    const count = Math.ceil((steps * TIMED_SECONDS) / trial);
    const step = (await secondsOf(() => simulation.step(count))) / count;
    return {
      step,
      startUp: first - steps * step + Math.max(0, trial - steps * step),
      values,
      device: simulation.backend.device,
    };
  } finally {
    simulation.dispose();
  }
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);
}

export function printTable(head: readonly string[], rows: readonly (readonly string[])[]): void {
  for (const cells of [head, head.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
  console.log();
}
