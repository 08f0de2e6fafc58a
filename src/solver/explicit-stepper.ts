/** Queues explicit steps for all members of a batch in rounds, and waits only once for each round. */
import type { Evaluations } from '../api.js';
import { perform } from './kernels/actions.js';
import type { ExplicitPlan } from './plan.js';
import {
  atRest,
  landingOf,
  NO_EVALUATIONS,
  type Position,
  type Round,
  type Stepped,
  Stepper,
} from './stepper.js';
import { TimeStepController } from './time/controller.js';

export class ExplicitStepper extends Stepper<ExplicitPlan> {
  private readonly reviews = this.plan.space.reviews;

  async round(members: readonly Stepped[], most: number, isDue: (step: number) => boolean): Promise<Round[]> {
    const { timing, plan } = this;
    const { diagnostics, controller, space } = plan;
    const { spec } = space.setup;
    const [began, departures] = [performance.now(), this.begin(members)];
    const firsts = departures.map(({ position }) => position);
    const count = Math.min(most, this.safeCount(firsts));
    const steps = [...new Set(firsts.map(({ step }) => step))];
    /** The time after each step. The device says afterwards how many of them a member has taken. */
    const elapsed = [firsts[0].time];
    const measured: number[] = [];
    for (let taken = 1; taken <= count && !diagnostics.full; taken++) {
      // Where the device chooses the steps, the host knows the time only before the first, and needs no more.
      const timeOf = (i: number): number => ('dt' in timing ? elapsed[taken - 1] : firsts[i].time);
      const lengthOf = await this.chooseStep(members, timeOf, taken === 1);
      await this.queueStep(members, timeOf, lengthOf);
      elapsed.push('dt' in timing ? timeOf(0) + timing.dt : 0);
      const hasRow =
        steps.some((step) => isDue(step + taken)) || (taken === count && spec.measurements.conservation);
      await this.record(members, (i) => timeOf(i) + lengthOf(i), hasRow);
      if (!hasRow) continue;
      this.setUniforms(members, (i) => atRest(timeOf(i)));
      diagnostics.addRow(this.engine);
      measured.push(taken);
    }
    const queued = elapsed.length - 1;
    const { readings, secondsPerStep } = await this.collect(members, began, queued);

    const rounds: Round[] = [];
    for (const [i, { steps: good, rows, failed, failedHere }] of readings.entries()) {
      const positionAfter = (taken: number, entries: readonly number[]): Position => {
        const [step, { stop, knot }] = [firsts[i].step + taken, firsts[i]];
        if ('dt' in timing) return { step, time: elapsed[taken], dt: timing.dt, stop };
        const { remaining, dt, next } = TimeStepController.interpret(entries);
        return { step, time: landingOf(firsts[i]) - remaining, dt, stop, knot, next };
      };
      const position = positionAfter(good, controller ? await controller.read(members[i].engine) : []);
      const placed = rows
        .filter((_, k) => !failed || measured[k] <= good)
        .map((row, k) => ({
          measured: row,
          position: positionAfter(row.steps, row.controller),
          repeats: row.steps < measured[k],
        }));
      rounds.push({
        position,
        rows: placed,
        failed,
        failedHere,
        failure: departures[i].failure,
        queued,
        secondsPerStep,
        evaluations: this.evaluationsIn(good),
        lines: [],
      });
    }
    return rounds;
  }

  /** How many steps can be queued without many of them falling past the stop. */
  private safeCount(positions: readonly Position[]): number {
    if (!this.plan.controller) return Infinity;
    if (this.plan.space.needs.time) return 1;
    const countOf = (position: Position): number => {
      const { time, dt, next = dt } = position;
      return next === 0 ? 1 : Math.ceil((0.7 * (landingOf(position) - time)) / next);
    };
    return Math.max(1, ...positions.map(countOf));
  }

  /** The length of each member's next step, or 0 where the host need not know it. */
  private async chooseStep(
    members: readonly Stepped[],
    timeOf: (i: number) => number,
    isFirst: boolean,
  ): Promise<(i: number) => number> {
    const { timing, plan } = this;
    if ('dt' in timing) return () => timing.dt;
    this.setUniforms(members, (i) => atRest(timeOf(i)));
    // A review has left the rates of the next step, even in a checkpoint.
    if (isFirst && (!this.reviews || members.some(({ position }) => !position.next)))
      await perform(this.engine, plan.priming);
    await perform(this.engine, plan.choice);
    const lengths: number[] = [];
    if (plan.controller && plan.space.needs.time)
      for (const { engine } of members)
        lengths.push(TimeStepController.interpret(await plan.controller.read(engine)).dt);
    return (i) => lengths[i] ?? 0;
  }

  private evaluationsIn(steps: number): Evaluations {
    const { terms, stages } = this.plan;
    return { ...NO_EVALUATIONS, ...Object.fromEntries(terms.map((term) => [term, steps * stages.length])) };
  }

  private async queueStep(
    members: readonly Stepped[],
    timeOf: (i: number) => number,
    lengthOf: (i: number) => number,
  ): Promise<void> {
    const { engine, plan } = this;
    if (plan.opening.length > 0) {
      this.setUniforms(members, (i) => atRest(timeOf(i)));
      await perform(engine, plan.opening);
    }
    for (const { time: fraction, weight, actions } of plan.stages) {
      this.setUniforms(members, (i) => ({ time: timeOf(i) + fraction * lengthOf(i), fraction, weight }));
      await perform(engine, actions);
    }
    if (this.reviews)
      this.setUniforms(members, (i) => ({ time: timeOf(i) + lengthOf(i), fraction: 1, weight: 0 }));
    await perform(engine, plan.closing);
  }
}
