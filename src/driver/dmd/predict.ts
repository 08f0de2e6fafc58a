/** A prediction: a trained DMD takes the initial state to each output, and no step is taken. */
import type { JobResult } from '../../api.js';
import { times } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import {
  backendLine,
  closingLines,
  errorLines,
  runtimesSince,
  summaryFiles,
} from '../../formats/hypar/summaries.js';
import { valuesIn } from '../../mesh/grid-array.js';
import { together } from '../../parallel/communicator.js';
import { type JobResults, type ResultOptions, withResults } from '../../results/job-results.js';
import { NO_EVALUATIONS } from '../../solver/control.js';
import { relativeNorms } from '../../solver/diagnostics/norms.js';
import type { FixedSteps } from '../../spec/time/timing.js';
import type { JobContext, JobMember } from '../job.js';
import { isStuck } from './dynamics.js';
import { Forecast, type Instant, predicted, unsplit } from './forecast.js';

function outputsOf({ firstStep, lastStep, dt, stepsPerOutput, end }: FixedSteps): Instant[] {
  const regular = times(Math.ceil(lastStep / stepsPerOutput), (k) => k * stepsPerOutput);
  const steps = [...regular.filter((step) => firstStep === 0 || step > firstStep), lastStep];
  return steps.map((step) => ({ step, time: Math.min(step * dt, end) }));
}

function forecastOf(member: JobMember, { job, folders, warnings }: JobContext): Forecast {
  const [forecast, { timing, physics }] = [new Forecast(member, job.count, folders), member.setup];
  if (timing.end > forecast.end * (1 + 1e-9))
    warnings.warn(
      `the DMD was trained up to t = ${Number(forecast.end.toPrecision(6))}. Later outputs are extrapolated.`,
    );
  const { parts } = forecast.windowAt(timing.start);
  const stuck = parts.findIndex(isStuck);
  if (stuck < 0) return forecast;
  throw new ShocklineError(
    `${parts.length > 1 ? physics.variables[stuck] : 'the state'} starts from zero, and this DMD has no forcing, ` +
      'so it would stay there whatever drives it. Train the DMD from this initial state.',
  );
}

async function predictMember(
  { setup, number }: JobMember,
  forecast: Forecast,
  results: JobResults,
  { options, began }: JobContext,
): Promise<JobResult['outcomes'][number]> {
  const [started, writer, timing] = [performance.now(), results.writerOf(number), setup.timing as FixedSteps];
  for (const instant of outputsOf(timing)) {
    const solution = predicted(setup, forecast.windowAt(instant.time), instant);
    await writer.write(solution);
    const progress = (instant.time - timing.start) / (timing.end - timing.start || 1);
    for (const callback of options.callbacks ?? [])
      await callback.onOutput?.(solution, { ...instant, number, progress, state: async () => solution });
  }
  const last = predicted(setup, forecast.windowAt(timing.end), { step: timing.lastStep, time: timing.end });
  const exact = setup.spec.exact && valuesIn(setup.spec.exact, setup.grid.size);
  const errors = exact && relativeNorms(setup, (i) => last.values[i] - exact[i], exact);
  const runtimes = runtimesSince(started, began);
  const result = { ...last, seconds: runtimes.solver, evaluations: NO_EVALUATIONS, errors };
  writer.writeSummaries(summaryFiles(setup, result, runtimes));
  results.lines.push(...errorLines(`domain ${number}`, result));
  return { number, result, files: writer.files };
}

export function predictJob(context: JobContext, destination: ResultOptions): Promise<JobResult> {
  const [{ job, warnings, say, began }, started] = [context, performance.now()];
  const { comm, count } = job;
  const members = job.members.filter(({ setup }) => setup.split.comm.rank === 0).map(unsplit);
  say(backendLine({ kind: 'cpu', device: 'prediction by DMD', precision: 'f64' }), 'backend');
  return withResults({ comm, count, members }, destination, async (results) => {
    const forecasts = await together(comm, async () => members.map((member) => forecastOf(member, context)));
    const outcomes: JobResult['outcomes'][number][] = [];
    await results.begin(false);
    await together(comm, async () => {
      for (const member of members)
        outcomes.push(await predictMember(member, forecasts.shift() as Forecast, results, context));
    });
    warnings.relay();
    const [runtimes, lines] = [runtimesSince(started, began), comm.allgather(results.lines).flat()];
    for (const line of closingLines(job.members[0].setup.timing.end, runtimes.solver, lines, runtimes))
      say(line, 'summary');
    return { directory: results.directory, count, failed: [], outcomes };
  });
}
