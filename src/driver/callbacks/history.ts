/** Writes the case's `history` to history.csv. */
import type { Callback } from '../../api.js';
import { cached } from '../../arrays.js';
import { csvText } from '../../printf.js';
import { historyRow } from '../../setup/recording.js';
import type { Setup } from '../../setup/setup.js';
import type { Solver } from '../solver.js';
import type { Writers } from './outputs.js';

export function history({ spec, history: columns }: Setup, writerOf: Writers): Callback<Solver> {
  const pending = new Map<Solver, string[]>();
  /** The time of each member's last row. A step that was taken back has the time of the one before it. */
  const latest = new Map<Solver, number>();
  function add(member: Solver, step: number, time: number, row: Readonly<Record<string, number>> = {}): void {
    if (latest.get(member) === time) return;
    latest.set(member, time);
    cached(pending, member, () => []).push(
      `${[step, time, ...columns.map(({ name }) => row[name])].join()}\n`,
    );
  }
  return {
    reportEvery: spec.measurements.history?.every,
    onStart({ members, resumed }) {
      for (const member of members) {
        if (resumed) latest.set(member, member.time);
        else add(member, member.step, member.time, historyRow(columns, member.start.history));
      }
    },
    onReport: ({ step, time, history: row }, member) => add(member, step, time, row),
    async onPause({ members, finished }) {
      for (const member of members.filter((one) => finished && !one.failure && latest.get(one) !== one.time))
        add(member, member.step, member.time, historyRow(columns, (await member.measure()).history));
      const headings = ['step', 'time', ...columns.map(({ name }) => csvText(name))];
      for (const [{ number }, rows] of pending) writerOf(number).appendRows('history', headings, rows);
      pending.clear();
    },
  };
}
