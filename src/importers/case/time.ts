/** The steps, and the explicit integrator, that the keywords of a case ask for. */

import { blame } from '../../errors.js';
import { acceptName, namesOf } from '../../input/options.js';
import type { ExplicitScheme } from '../../spec/time/tableau.js';
import { EULER } from '../../spec/time/time-schemes.js';
import type { AdaptiveSteps, FixedSteps, Timing } from '../../spec/time/timing.js';
import { POSITIVE_CFL, USUAL_CFL } from '../../spec/time/timing.js';
import type { CaseInput } from './case-input.js';
import { type SolverSettings, TIME_SCHEMES } from './keywords.js';
import { LEFTOVER } from './section.js';
import { shuOsher } from './shu-osher.js';

export function fixedSteps(solver: SolverSettings, dt: number, lastStep: number, end: number): FixedSteps {
  const { restart_iter: firstStep, file_op_iter: every } = solver;
  return {
    start: firstStep * dt,
    end,
    dt,
    firstStep,
    lastStep,
    stepsPerOutput: every > 0 ? every : lastStep,
  };
}

function countedSteps({ solver }: CaseInput): FixedSteps {
  const { dt, n_iter: lastStep, restart_iter: firstStep } = solver.values;
  if (dt === undefined) throw solver.fault('dt', 'dt is missing. Give it, or give cfl and end_time.');
  const stray = (['end_time', 'output_interval', 'max_dt'] as const).find((name) => solver.isChanged(name));
  if (stray) throw solver.fault(stray, `${stray} goes only with cfl. With a fixed dt, count steps.`);
  if (firstStep > lastStep) {
    const problem = `restart_iter ${firstStep} is past n_iter ${lastStep}, the step to end at.`;
    throw solver.fault('restart_iter', `${problem} Raise n_iter.`);
  }
  return fixedSteps(solver.values, dt, lastStep, lastStep * dt);
}

/** A time that is not given is counted in steps of `dt`. */
function adaptiveSteps({ solver, source }: CaseInput, cfl: number | 'auto'): AdaptiveSteps {
  const { dt, n_iter, restart_iter: firstStep, file_op_iter } = solver.values;
  const { end_time, output_interval, max_dt } = solver.values;
  const [start, end] = [firstStep * (dt ?? 0), end_time ?? n_iter * (dt ?? 0)];
  if (!(end > start)) throw solver.fault('cfl', `cfl needs an end_time after the start, ${start}.`);
  if (end_time)
    solver.ignore(['n_iter'], `with cfl: the run ends at the time ${end}. Step by dt, or leave it out.`, {
      isLeftover: Math.abs((n_iter * (dt ?? 0)) / end - 1) < 1e-9,
    });
  if (output_interval || !dt) {
    const why = `with cfl, where outputs come at times. Set ${source === 'module' ? 'outputs' : 'output_interval'} in its place.`;
    solver.ignore(['file_op_iter'], why, { isLeftover: output_interval !== undefined || file_op_iter <= 0 });
  }
  if (end_time && output_interval && firstStep === 0) {
    const why = 'with cfl, which chooses the steps. Set max_dt to limit them, or give dt in place of cfl.';
    solver.ignore(['dt'], why, LEFTOVER);
  }
  const usual = solver.values.positivity ? POSITIVE_CFL : USUAL_CFL;
  return {
    start,
    end,
    firstStep,
    cfl: cfl === 'auto' ? usual : cfl,
    isAuto: cfl === 'auto',
    interval: output_interval ?? (dt && file_op_iter > 0 ? dt * file_op_iter : end),
    longest: max_dt ?? end,
    isLimited: max_dt !== undefined,
    typicalStep: dt,
  };
}

export function timingOf(input: CaseInput): Timing {
  const { cfl } = input.solver.values;
  return cfl === undefined ? countedSteps(input) : adaptiveSteps(input, cfl);
}

export function explicitScheme({ solver }: CaseInput): ExplicitScheme {
  const { time_scheme: family, time_scheme_type: given } = solver.values;
  if (family === 'euler' || family === 'shu-osher') {
    const effect = family === 'euler' ? ', so the steps are forward Euler' : '';
    const why = `with time_scheme ${family}${effect}. Set time_scheme to rk, glm-gee or icn, or leave it out.`;
    solver.ignore(['time_scheme_type'], why, { isLeftover: /^(1fe|euler|none|_)$/i.test(given) });
    const tableau =
      family === 'euler' ? EULER : shuOsher(solver.values.shu_osher_alpha, solver.values.shu_osher_beta);
    return { kind: 'explicit', name: family, tableau };
  }
  const types = namesOf(TIME_SCHEMES[family]);
  if (given === '') {
    const problem = `this time_scheme needs a time_scheme_type too. Choose from: ${types.join(', ')}.`;
    throw solver.fault('time_scheme', problem);
  }
  const type = blame('solver.time_scheme_type', () => acceptName(given, 'time_scheme_type', types));
  return { kind: 'explicit', name: `${family} ${type}`, tableau: TIME_SCHEMES[family][type] };
}
