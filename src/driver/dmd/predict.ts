/** `mode predict`: a trained DMD takes the initial state to each output, and no step is taken. */

import type { Callback, JobOptions, JobResult } from '../../api.js';
import { times } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import {
  backendLine,
  closingLines,
  errorLines,
  runtimesSince,
  summaryFiles,
} from '../../formats/hypar/summaries.js';
import { suffixOf } from '../../importers/hypar/group-files.js';
import { valuesIn } from '../../mesh/grid-array.js';
import { isStuck } from '../../numerics/dmd-dynamics.js';
import { together } from '../../parallel/communicator.js';
import { NO_EVALUATIONS } from '../../solver/control.js';
import { relativeNorms } from '../../solver/diagnostics/norms.js';
import type { FixedSteps } from '../../spec/time/timing.js';
import type { Job, JobMember } from '../job.js';
import type { Destination } from '../results/destination.js';
import { ResultWriter } from '../results/writer.js';
import type { Warnings } from '../warnings.js';
import { type Instant, predicted, unsplit, wholeSetup } from './common.js';
import { Forecast } from './forecast.js';

function outputsOf({ setup: { timing } }: JobMember): Instant[] {
  const { firstStep: first, lastStep: last, dt, stepsPerOutput: every } = timing as FixedSteps;
  const between = times(Math.max(0, Math.ceil(last / every) - 1), (k) => (k + 1) * every).filter(
    (step) => step > first,
  );
  return [...new Set([...(first === 0 ? [0] : []), ...between, last])].map((step) => ({
    step,
    time: Math.min(step * dt, timing.end),
  }));
}

/** What a prediction needs of its job. */
export interface Prediction {
  /** The case's folder. The model may lie there, or with the results. */
  readonly folder: string;
  readonly destination: Destination;
  readonly callbacks: readonly Callback[];
  /** When the job was asked for. */
  readonly began: number;
  readonly warnings: Warnings;
}

async function predictMember(
  member: JobMember,
  count: number,
  { folder, destination, callbacks, began, warnings: { warn } }: Prediction,
): Promise<JobResult['outcomes'][number]> {
  const { setup, case: given, number } = member;
  const { grid, timing } = setup;
  const started = performance.now();
  const forecast = new Forecast(member, count, [destination.directory, folder]);
  const { end } = forecast;
  if (timing.end > end * (1 + 1e-9))
    warn(`the DMD was trained up to t = ${Number(end.toPrecision(6))}. Later outputs are extrapolated.`);

  const writer = new ResultWriter(destination, unsplit(member), '', suffixOf({ number, count }));
  const { parts } = forecast.windowAt(timing.start);
  for (const [v, part] of parts.entries()) {
    if (!isStuck(part)) continue;
    const name = parts.length > 1 ? setup.physics.variables[v] : 'the state';
    throw new ShocklineError(
      `${name} starts from zero, and this DMD has no forcing, so it would stay there whatever drives it. Train the DMD from this initial state.`,
    );
  }
  for (const instant of outputsOf(member)) {
    const solution = predicted(setup, forecast.windowAt(instant.time), instant);
    await writer.write(solution);
    const progress = (instant.time - timing.start) / (timing.end - timing.start || 1);
    for (const callback of callbacks)
      await callback.onOutput?.(solution, { ...instant, number, progress, state: async () => solution });
  }

  const last = predicted(setup, forecast.windowAt(timing.end), {
    step: (setup.timing as FixedSteps).lastStep,
    time: timing.end,
  });
  const exact = given.exact && valuesIn(given.exact, grid.size);
  const errors = exact && relativeNorms(wholeSetup(setup), (i) => last.values[i] - exact[i], exact);
  const runtimes = runtimesSince(started, began);
  const result = { ...last, seconds: runtimes.solver, evaluations: NO_EVALUATIONS, errors };
  writer.writeSummaries(summaryFiles(setup, result, runtimes));
  destination.lines.push(...errorLines(`domain ${number}`, result));
  return { number, result, files: writer.files };
}

export async function predictJob(
  { comm, members, count }: Job,
  prediction: Prediction,
  say: NonNullable<JobOptions['onLine']>,
): Promise<JobResult> {
  const { destination, warnings, began } = prediction;
  const [started, outcomes] = [performance.now(), [] as JobResult['outcomes'][number][]];
  say(backendLine({ kind: 'cpu', device: 'prediction by DMD', precision: 'f64' }), 'backend');
  await together(comm, async () => {
    for (const member of members.filter(({ setup }) => setup.split.comm.rank === 0))
      outcomes.push(await predictMember(member, count, prediction));
  });
  warnings.relay();
  const [runtimes, lines] = [runtimesSince(started, began), comm.allgather(destination.lines).flat()];
  for (const line of closingLines(members[0].setup.timing.end, runtimes.solver, lines, runtimes))
    say(line, 'summary');
  return { directory: destination.directory, count, failed: [], outcomes };
}
