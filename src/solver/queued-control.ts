/** Queues explicit steps without waiting for the device, which says afterwards how many of them it has taken. */
import { type Control, landingOf, type Position, type Track } from './control.js';
import type { Plan } from './plan.js';
import type { Lockstep } from './time/lockstep.js';

/** A round covers this part of the time until the landing, so that few of its steps fall past it. */
const PART_OF_WAY = 0.7;

function stepsAhead(position: Position): number {
  const { time, dt, next = dt } = position;
  return next === 0 ? 1 : Math.ceil((PART_OF_WAY * (landingOf(position) - time)) / next);
}

export function queuedControl(plan: Plan, lockstep: Lockstep, all: readonly Track[]): Control {
  const { controller, stages, space } = plan;
  const { timing } = space.setup;
  // Where the host must supply data for each time, it waits for the length of each step.
  const waits = controller && plan.needsHost;
  const most = controller
    ? Math.max(1, ...all.map(({ departure }) => (waits ? 1 : stepsAhead(departure))))
    : Infinity;
  /** Under a fixed step, the time of all members after each step. */
  const times = [all[0].time];
  return {
    open: (queued) => (queued < most ? all : []),

    async advance(tracks) {
      if ('dt' in timing) {
        const end = times[times.length - 1] + timing.dt;
        times.push(end);
        for (const track of tracks) [track.dt, track.end] = [timing.dt, end];
      }
      if (waits)
        for (const track of tracks) {
          track.dt = await controller.readStep(track.member.engine);
          track.end = track.time + track.dt;
        }
      for (const { time, weight, actions } of stages) {
        lockstep.at(tracks, () => time, weight);
        await lockstep.run(actions);
      }
      return tracks;
    },

    positionOf({ departure, dt }, { steps, status }) {
      const [step, { stop, knot }] = [departure.step + steps, departure];
      if (!controller) return { step, time: times[steps], dt, stop };
      const { remaining, ...lengths } = controller.interpret(status);
      return { step, time: landingOf(departure) - remaining, ...lengths, stop, knot };
    },
  };
}
