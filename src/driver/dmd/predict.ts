/** `mode predict`: a trained DMD takes the initial state to each output, and no step is taken. */
import { times } from '../../arrays.js';
import { valuesIn } from '../../case/grid-array.js';
import { stepsPerOutput } from '../../case/time/timing.js';
import { backendLine, print, relayWarnings, warn } from '../../cli/terminal/print.js';
import { ShocklineError } from '../../errors.js';
import { suffixOf } from '../../formats/hypar/group-files.js';
import type { DmdSettings } from '../../formats/hypar/librom.js';
import { closingLines, errorLines, summaryFiles } from '../../formats/hypar/summaries.js';
import { restarted, stateAt } from '../../numerics/dmd.js';
import { isStuck, precedes } from '../../numerics/dmd-dynamics.js';
import { together } from '../../parallel/communicator.js';
import { relativeNorms } from '../../solver/diagnostics/norms.js';
import type { Job, Member } from '../job.js';
import { writerOf } from '../result-writer.js';
import type { SessionFlags } from '../run-job.js';
import { dmdShape, filesOf, type Instant, predicted, unsplit } from './common.js';

interface Places {
  /** The case's folder, and that of its results. The model may lie in either. */
  readonly folder: string;
  readonly directory: string;
}

function outputsOf({ setup: { solver } }: Member): Instant[] {
  const { restart_iter: first, n_iter: last, dt = 0 } = solver;
  const every = stepsPerOutput(solver);
  const between = times(Math.max(0, Math.ceil(last / every) - 1), (k) => (k + 1) * every).filter(
    (step) => step > first,
  );
  return [...new Set([...(first === 0 ? [0] : []), ...between, last])].map((step) => ({
    step,
    time: step * dt,
  }));
}

/** Gives the lines that it would print. */
async function predictMember(
  member: Member,
  count: number,
  { folder, directory }: Places,
  flags: SessionFlags,
): Promise<string[]> {
  const { setup, case: given, number } = member;
  const { grid, timing } = setup;
  const began = performance.now();
  const places = [directory, folder].map((place) => filesOf(place, member.dmd as DmdSettings, number, count));
  const files = places.find(({ exist }) => exist) ?? places[1];
  const { identity, shape, starts, end } = files.readIndex();
  if (shape !== dmdShape(setup))
    throw new ShocklineError(
      `the DMD was trained for ${shape}, but the case has ${dmdShape(setup)}. Train it again.`,
    );
  if (timing.end > end * (1 + 1e-9))
    warn(`the DMD was trained up to t = ${Number(end.toPrecision(6))}. Later outputs are extrapolated.`);

  const lines: string[] = [];
  const writer = writerOf(
    directory,
    unsplit(member),
    { kind: '', suffix: suffixOf({ number, count }) },
    flags,
    (line) => lines.push(line),
  );
  const hasBegun = (next: number, time: number): boolean =>
    next < starts.length && !precedes(time, starts[next], setup.solver.dt as number);
  let current = 0;
  while (hasBegun(current + 1, timing.start)) current++;
  let window = restarted(
    files.readWindow(current, identity),
    valuesIn(given.initial, grid.size),
    timing.start,
  );
  for (const [v, part] of window.parts.entries()) {
    if (!isStuck(part)) continue;
    const name = window.parts.length > 1 ? setup.physics.variables[v] : 'the state';
    warn(
      `${name} starts from zero, and this DMD has no forcing, so it stays there. If something drives it, train the DMD from this initial state.`,
    );
  }
  for (const instant of outputsOf(member)) {
    while (hasBegun(current + 1, instant.time)) {
      current++;
      window = restarted(
        files.readWindow(current, identity),
        stateAt(window, starts[current]),
        starts[current],
      );
    }
    await writer.write(predicted(setup, window, instant));
  }

  const last = predicted(setup, window, { step: setup.solver.n_iter, time: timing.end });
  const exact = given.exact && valuesIn(given.exact, grid.size);
  const seconds = (performance.now() - began) / 1000;
  const summary = {
    ...{ ...last, seconds, evaluations: { hyperbolic: 0, parabolic: 0, source: 0 } },
    errors: exact && relativeNorms((i) => last.values[i] - exact[i], exact, grid.points),
  };
  for (const [root, text] of Object.entries(
    summaryFiles(setup, summary, { solver: seconds, total: performance.now() / 1000 }),
  ))
    writer.writeSummary(root, text);
  return [...lines, ...errorLines(`domain ${number}`, summary)];
}

export async function predictJob(
  { comm, members, count }: Job,
  places: Places,
  flags: SessionFlags,
): Promise<void> {
  const began = performance.now();
  print(backendLine({ kind: 'cpu', device: 'prediction by DMD', precision: 'f64' }));
  const lines = await together(comm, async () => {
    const own: string[] = [];
    for (const member of members.filter(({ setup }) => setup.split.comm.rank === 0))
      own.push(...(await predictMember(member, count, places, flags)));
    return own;
  });
  relayWarnings(comm);
  const seconds = (performance.now() - began) / 1000;
  const closing = closingLines(members[0].setup.timing.end, seconds, comm.allgather(lines).flat(), {
    solver: seconds,
    total: performance.now() / 1000,
  });
  if (!flags.quiet) closing.forEach(print);
}
