/** How the time and the memory of `vortex` grow with its size. It needs about 8 GiB. */
import { BENCHMARKS } from '../dist/studies/benchmarks.js';
import { CLI, timeProcess } from './peer.js';
import { inTurns, median, nanoseconds, printTable, ratio, timeShockline } from './timing.js';

const [SMALL, MIDDLE, LARGE] = [64, 160, 256];
const PRINT_PEAK =
  'data:text/javascript,process.on("exit", () => console.log("peak", process.resourceUsage().maxRSS))';

const { make } = BENCHMARKS.vortex;

/** The peak memory of the whole command, with its input and output. */
function wholeRun(n: number, backend: string): { bytes: number; nanoseconds: number } {
  const given = make(n);
  const { log, step } = timeProcess(
    [process.execPath, '--import', PRINT_PEAK, CLI, 'run', '--backend', backend],
    given,
    1,
  );
  return {
    bytes: 1024 * Math.max(...[...log.matchAll(/peak (\d+)/g)].map(([, kib]) => Number(kib))),
    nanoseconds: nanoseconds(given, step),
  };
}

export async function size(rounds: number): Promise<void> {
  const rows: string[][] = [];
  for (const backend of ['gpu', 'cpu'] as const) {
    const cases = [SMALL, MIDDLE].map(make);
    const timings = await inTurns(
      rounds,
      cases.map((given) => () => timeShockline(given, 1, { backend })),
    );
    const [small, middle] = timings.map((all, i) =>
      nanoseconds(cases[i], median(all.map(({ step }) => step))),
    );
    const [least, most] = [SMALL, LARGE].map((n) => wholeRun(n, backend));
    const growth = (most.bytes - least.bytes) / (LARGE ** 3 - SMALL ** 3);
    rows.push([
      backend,
      small.toFixed(0),
      `${middle.toFixed(0)} (${ratio(middle / small)})`,
      most.nanoseconds.toFixed(0),
      growth.toFixed(0),
    ]);
  }
  printTable(
    'Nanoseconds per point per stage, and the growth of memory',
    ['back end', `${SMALL}³`, `${MIDDLE}³`, `${LARGE}³, first step`, 'bytes a point'],
    rows,
  );
}
