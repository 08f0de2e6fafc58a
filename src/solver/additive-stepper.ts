/** Leads the members of a batch through steps that the host chooses, judges, and takes again where they fail. */
import type { Solves } from '../api.js';
import { mapValues, sum } from '../arrays.js';
import { UNSUITED } from './additive/dispersion.js';
import type { Estimate } from './additive/estimate.js';
import { Lockstep, type Trial, unfailed } from './additive/lockstep.js';
import { adaptLine, stepLine, type Verdict } from './additive/monitors.js';
import { Attempts, firstControl } from './additive/step-control.js';
import { hasVaried, joined } from './diagnostics/scales.js';
import type { AdditivePlan } from './plan.js';
import {
  atRest,
  landingOf,
  NO_EVALUATIONS,
  type Position,
  type Round,
  type Stepped,
  Stepper,
} from './stepper.js';

export const NO_SOLVES: Solves = {
  rejectedSteps: 0,
  explicitEvaluations: 0,
  implicitEvaluations: 0,
  newtonIterations: 0,
  linearIterations: 0,
};

/** A fixed step is taken again if its solves gave a variable a scale that has proved wrong by this factor. */
const MISJUDGED = 100;

/** A member during a round. */
interface Course {
  readonly member: Stepped;
  /** Where it began, and where each of its steps has led. */
  readonly positions: Position[];
  readonly counts: Trial['counts'];
  readonly lines: Round['lines'][number][];
  failure?: string;
}

interface MemberTrial extends Trial {
  readonly course: Course;
  readonly attempts: Attempts;
}

const latestOf = ({ positions }: Course): Position => positions[positions.length - 1];

export class AdditiveStepper extends Stepper<AdditivePlan> {
  async round(members: readonly Stepped[], most: number, isDue: (step: number) => boolean): Promise<Round[]> {
    const { diagnostics, space, scheme, controls, separate } = this.plan;
    const [began, departures] = [performance.now(), this.begin(members)];
    const courses = members.map(
      (member, i): Course => ({
        member,
        positions: [departures[i].position],
        failure: departures[i].failure,
        counts: { ...NO_EVALUATIONS, ...NO_SOLVES },
        lines: [],
      }),
    );
    const lockstep = new Lockstep(
      space,
      controls,
      this.engine,
      separate.includes(controls.buffer) ? this.all.length : 0,
      (trials, momentOf) =>
        this.setUniforms(
          trials.map(({ place }) => this.all[place]),
          momentOf,
        ),
    );
    // Only those who step on past the end ask for a round when all have reached it.
    const end = members.every(({ finished }) => finished) ? Infinity : (scheme.finalTime?.time ?? Infinity);
    const goesOn = (course: Course): boolean =>
      !course.failure && latestOf(course).time < ('cfl' in this.timing ? landingOf(latestOf(course)) : end);
    /** For each row of measurements, how many steps had been queued. */
    const measured: number[] = [];
    let queued = 0;
    for (
      let open = courses.filter(goesOn);
      open.length > 0 && queued < most && !diagnostics.full;
      open = open.filter(goesOn)
    ) {
      await this.step(lockstep, open);
      queued++;
      const isLast = queued === most || !open.some(goesOn);
      const isWanted = (course: Course): boolean =>
        isDue(latestOf(course).step) || latestOf(course).time >= end;
      const hasRow = open.some(isWanted) || (isLast && space.setup.spec.measurements.conservation);
      await this.record(members, (i) => latestOf(courses[i]).time, hasRow);
      if (!hasRow) continue;
      this.setUniforms(members, (i) => atRest(latestOf(courses[i]).time));
      diagnostics.addRow(this.engine);
      measured.push(queued);
    }
    const { readings, secondsPerStep } = await this.collect(members, began, queued);
    return readings.map(({ steps, rows, failed, failedHere }, i) => {
      const { positions, counts, lines, failure } = courses[i];
      return {
        position: positions[steps],
        rows: rows
          .filter((_, k) => !failed || measured[k] <= steps)
          .map((row, k) => ({
            measured: row,
            position: positions[row.steps],
            repeats: row.steps < measured[k],
          })),
        failed,
        failedHere,
        failure,
        queued,
        secondsPerStep,
        lines,
        evaluations: mapValues(
          NO_EVALUATIONS,
          (_, term) => counts[term as keyof typeof counts],
        ) as Round['evaluations'],
        solves: mapValues({ ...NO_SOLVES }, (_, name) => counts[name as keyof Solves]) as Solves,
      };
    });
  }

  /** Takes each member one step on, unless that fails. */
  private async step(lockstep: Lockstep, courses: readonly Course[]): Promise<void> {
    const { plan } = this;
    this.setUniforms(
      courses.map(({ member }) => member),
      (i) => atRest(latestOf(courses[i]).time),
    );
    await lockstep.run(plan.beforeStep);
    let trials: MemberTrial[] = [];
    for (const course of courses) {
      const trial = await this.firstTrial(course);
      const found = plan.dispersion ? await lockstep.total(trial, plan.dispersion) : [];
      trial.attempts.failure ??= UNSUITED.find((_, i) => found[i] > 0);
      trials.push(trial);
    }
    const accepted: MemberTrial[] = [];
    while (trials.length > 0) {
      for (const { course, attempts } of trials) course.failure = attempts.failure;
      trials = trials.filter(({ course }) => !course.failure).map((trial) => this.renewed(trial));
      const passed = await this.attempt(lockstep, trials);
      accepted.push(...passed);
      trials = trials.filter((trial) => !passed.has(trial));
      lockstep.set(plan.isRejected, trials, () => [1]);
      const closing = [...plan.afterAttempt, ...(trials.length > 0 ? plan.undoing : [])];
      if (closing.length > 0) await lockstep.run(closing);
    }
    lockstep.at(accepted, () => 1);
    await lockstep.run(plan.acceptance);
    for (const { course, attempts, dt, log } of accepted) {
      const { step, time, stop, knot } = latestOf(course);
      const goal = this.landingOf(course);
      const position = {
        step: step + 1,
        time: dt === goal - time ? goal : time + dt,
        dt,
        stop,
        knot,
        control: attempts.control,
      };
      course.positions.push(position);
      course.counts.rejectedSteps += attempts.rejections;
      log('ts', () => stepLine(position.step, attempts.control.next, position.time));
    }
  }

  /** The time that a member's steps must land on. */
  private landingOf(course: Course): number {
    const { finalTime } = this.plan.scheme;
    if ('cfl' in this.timing) return landingOf(latestOf(course));
    return finalTime?.lands ? finalTime.time : Infinity;
  }

  private async firstTrial(course: Course): Promise<MemberTrial> {
    const { timing, plan } = this;
    const { member, counts, lines } = course;
    const position = latestOf(course);
    const [rate = 0, , diffusionRate = 0] = plan.survey ? await this.surveyed(member) : [];
    const longest =
      'cfl' in timing
        ? Math.min(timing.cfl / rate, plan.diffusionSteps / diffusionRate, timing.longest)
        : Infinity;
    const control = position.control ?? firstControl(member.setup);
    const attempts = new Attempts(
      plan.scheme,
      control,
      position,
      longest,
      this.landingOf(course) - position.time,
    );
    const log: Trial['log'] = (monitor, line) =>
      void (plan.scheme.monitors.includes(monitor) && lines.push({ step: position.step + 1, text: line() }));
    if (!position.control) log('ts', () => stepLine(position.step, attempts.dt, position.time));
    const { engine, guess } = member;
    const place = this.all.indexOf(member);
    return {
      course,
      attempts,
      place,
      engine,
      guess,
      counts,
      log,
      diffusionRate,
      time: position.time,
      lastDt: position.dt,
      dt: 0,
      range: control.range,
      scales: [],
    };
  }

  private renewed(trial: MemberTrial): MemberTrial {
    const { dt, control } = trial.attempts;
    return {
      ...trial,
      dt,
      range: control.range,
      scales: this.plan.accuracy.solverScales(control.range),
      failure: undefined,
    };
  }

  /** Gives the trials that are accepted. */
  private async attempt(lockstep: Lockstep, trials: readonly MemberTrial[]): Promise<Set<MemberTrial>> {
    const { scheme, substeps } = this.plan;
    const passed = new Set<MemberTrial>();
    if (trials.length === 0) return passed;
    const estimates: Map<Trial, Estimate>[] = [];
    for (const substep of substeps)
      if (unfailed(trials).length > 0) estimates.push(await substep.take(lockstep, trials));
    for (const trial of trials) {
      const { attempts, failure, time, dt, course } = trial;
      const own = estimates.flatMap((all) => all.get(trial) ?? []);
      const verdict = failure ? attempts.fail(failure) : this.judge(trial, own);
      if (verdict)
        trial.log('ts_adapt', () => adaptLine(scheme.name, latestOf(course).step, time, dt, verdict));
      if (verdict?.isAccepted) passed.add(trial);
    }
    return passed;
  }

  /** Gives nothing where the same step must be tried again with other scales. */
  private judge(
    { attempts, scales, range: before }: MemberTrial,
    estimates: readonly Estimate[],
  ): Verdict | undefined {
    const { accuracy, scheme } = this.plan;
    const range = estimates.map((one) => one.range).reduce(joined, before);
    // The solves of the first attempt could only guess the scale of a variable that is zero.
    if (range.reaches && !before.reaches && scheme.implicit.length > 0) {
      attempts.control = { ...attempts.control, range: { ...before, reaches: range.reaches } };
      return undefined;
    }
    const units = accuracy.errorUnits(range);
    // Where a source sets in, the error of a variable that has been at rest is no smaller a part of it for a shorter step.
    const isExcused = (v: number): boolean => attempts.isBrief && !hasVaried(before, v);
    const errors = units.map((unit, v) =>
      isExcused(v) ? 0 : sum(estimates.map((one) => one.errors[v])) / unit,
    );
    const isMisjudged =
      !scheme.adaptivity &&
      scheme.implicit.length > 0 &&
      accuracy
        .solverScales(range)
        .some((scale, v) => Math.max(scale / scales[v], scales[v] / scale) > MISJUDGED);
    const verdict = isMisjudged
      ? undefined
      : attempts.judge(errors, sum(estimates.map(({ growth }) => growth)));
    if (verdict?.isAccepted !== false) attempts.control = { ...attempts.control, range };
    return verdict;
  }
}
