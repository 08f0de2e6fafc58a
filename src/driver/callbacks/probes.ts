/** Writes the variables at the case's `probes` to probes.csv. */

import type { Callback, Report } from '../../api.js';
import { cached } from '../../arrays.js';
import { csvText } from '../../printf.js';
import type { Setup } from '../../setup/setup.js';
import type { Solver } from '../solver.js';
import type { Writers } from './outputs.js';

export function probes({ spec }: Setup, writerOf: Writers): Callback<Solver> {
  const pending = new Map<Solver, string[]>();
  const add = ({ step, time, probes }: Pick<Report, 'step' | 'time' | 'probes'>, member: Solver): unknown =>
    cached(pending, member, () => []).push(`${[step, time, ...probes.flat()].join()}\n`);
  return {
    reportEvery: spec.measurements.probes?.every,
    onStart({ members, resumed }) {
      if (!resumed)
        for (const member of members) add({ ...member.position, probes: member.start.probes }, member);
    },
    onReport: add,
    onPause() {
      for (const [{ number, setup }, rows] of pending) {
        const names = setup.probes.flatMap((point) =>
          setup.physics.variables.map((name) => `${name} at ${point.join(' ')}`),
        );
        writerOf(number).appendRows('probes', ['step', 'time', ...names.map(csvText)], rows);
      }
      pending.clear();
    },
  };
}
