/** The callbacks that write a member's results as it runs: its probes, its history and its solutions. */
import type { Callback } from '../../api.js';
import { csvText } from '../../printf.js';
import type { JobResults } from '../../results/job-results.js';
import { historyRow } from '../../setup/recording.js';
import type { Setup } from '../../setup/setup.js';
import type { Job } from '../job.js';
import type { Solver } from '../solver.js';

type Instant = { readonly step: number; readonly time: number };

/** A table of each member, whose rows wait in memory for the next pause. */
class Tables {
  private readonly all: ReadonlyMap<Solver, { rows: string[]; append(rows: string[]): void }>;

  constructor(
    root: string,
    solvers: readonly Solver[],
    results: JobResults,
    columnsOf: (setup: Setup) => string[],
  ) {
    const opened = ({ number, setup }: Solver): ((rows: string[]) => void) =>
      results.writerOf(number).openTable(root, ['step', 'time', ...columnsOf(setup).map(csvText)]);
    this.all = new Map(solvers.map((solver) => [solver, { rows: [], append: opened(solver) }]));
  }

  add(member: Solver, { step, time }: Instant, values: readonly number[]): void {
    this.all.get(member)?.rows.push(`${[step, time, ...values].join()}\n`);
  }

  flush(): void {
    for (const { rows, append } of this.all.values()) if (rows.length > 0) append(rows.splice(0));
  }
}

function probes(solvers: readonly Solver[], results: JobResults, reportEvery: number): Callback<Solver> {
  const tables = new Tables('probes', solvers, results, (setup) =>
    setup.probes.flatMap((point) => setup.physics.variables.map((name) => `${name} at ${point.join(' ')}`)),
  );
  return {
    reportEvery,
    onStart({ members, resumed }) {
      if (!resumed) for (const member of members) tables.add(member, member, member.start.probes.flat());
    },
    onReport: (report, member) => tables.add(member, report, report.probes.flat()),
    onPause: () => tables.flush(),
  };
}

function history(solvers: readonly Solver[], results: JobResults, reportEvery: number): Callback<Solver> {
  const columns = solvers[0].setup.history;
  const names = columns.map(({ name }) => name);
  const tables = new Tables('history', solvers, results, () => names);
  /** The time of each member's last row. A step that was taken back has the time of the step before it. */
  const latest = new Map<Solver, number>();
  function add(member: Solver, instant: Instant, row: Readonly<Record<string, number>> = {}): void {
    if (latest.get(member) !== instant.time)
      tables.add(
        member,
        instant,
        names.map((name) => row[name]),
      );
    latest.set(member, instant.time);
  }
  return {
    reportEvery,
    onStart({ members, resumed }) {
      for (const member of members) {
        if (resumed) latest.set(member, member.time);
        else add(member, member, historyRow(columns, member.start.history));
      }
    },
    onReport: (report, member) => add(member, report, report.history),
    async onPause({ members, finished }) {
      for (const member of members.filter((one) => finished && !one.failure && latest.get(one) !== one.time))
        add(member, member, historyRow(columns, (await member.measure()).history));
      tables.flush();
    },
  };
}

export function fileCallbacks(
  { sparse }: Job,
  solvers: readonly Solver[],
  results: JobResults,
): Callback<Solver>[] {
  const { measurements } = solvers[0].setup.spec;
  const solutions: Callback = {
    onOutput: (solution, { number }) => results.writerOf(number).write(solution),
  };
  return [
    measurements.probes ? probes(solvers, results, measurements.probes.every) : [],
    measurements.history ? history(solvers, results, measurements.history.every) : [],
    !sparse || sparse.writesSolutions ? solutions : [],
  ].flat();
}
