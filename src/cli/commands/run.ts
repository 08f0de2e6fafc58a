/** `shockline run`. */

import type { Callback, JobOptions } from '../../api.js';
import { runJob } from '../../driver/run-job.js';
import { ShocklineError } from '../../errors.js';
import { withDerived } from '../../importers/case/outputs.js';
import { MODULE_EXTENSION } from '../../node/case-module.js';
import type { RunningFlags } from '../flags.js';
import { print, warn } from '../terminal/print.js';
import { hasTerminal, withProgress } from '../terminal/progress.js';
import { onAllRanks } from '../terminal/ranks.js';
import { interruptibly } from '../terminal/signals.js';

type RunFlags = JobOptions & RunningFlags;

async function runShown(path: string, { set, derived, quiet, ...flags }: RunFlags): Promise<void> {
  const [showsBar, summary] = [!quiet && hasTerminal(), [] as string[]];
  const settings = withDerived(set, derived);
  const onLine: JobOptions['onLine'] = (line, kind) => {
    if (kind === 'summary') summary.push(line);
    else if (kind === 'backend' || !(quiet || showsBar)) print(line);
  };
  const { directory, count, failed, outcomes } = await withProgress(!showsBar, (show) =>
    interruptibly((signal, listen) => {
      const display: Callback['onPause'] = ({ members: [first] }) =>
        show(first.progress, `t = ${first.time.toPrecision(4)}  step ${first.step}`);
      const callbacks = [{ onStart: listen }, ...(showsBar ? [{ onStart: display, onPause: display }] : [])];
      return runJob(path, { ...flags, settings, mpi: true, signal, callbacks, onLine, onWarning: warn });
    }),
  );
  if (!quiet && MODULE_EXTENSION.test(path)) {
    const canPlot = outcomes[0].files.length > 0;
    const hint = canPlot ? ` "shockline plot ${flags.out ?? path}" draws them.` : '';
    print(`The results are in ${directory}.${hint}`);
  }
  if (!quiet) summary.forEach(print);
  if (failed.length > 0)
    throw new ShocklineError(`${failed.length} of the ${count} members blew up. The others ran to the end.`);
}

export function runCommand(path: string, flags: RunFlags): Promise<void> {
  return onAllRanks(() => runShown(path, flags));
}
