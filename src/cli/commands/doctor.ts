/** `shockline doctor`. Its report is plain text without the user's home folder, to be pasted into a bug report. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { homedir } from 'node:os';
import { ShocklineError } from '../../errors.js';
import type * as checks from '../doctor/checks.js';
import type { Finding } from '../doctor/checks.js';
import { print } from '../terminal/print.js';

const PATIENCE_SECONDS = 120;
const CRASH_REMEDY = 'Update or remove this driver or library. SHOCKLINE_DEBUG=1 shows what it prints.';
const TITLE_WIDTH = 12;
const VERDICT_WIDTH = 8;
/** The variables that steer the choice of a GPU, of a compiler or of MPI. */
const STEERING =
  /^(SHOCKLINE_|CC$|VK_|MESA_VK_|DRI_PRIME$|CUDA_(VISIBLE_DEVICES|DEVICE_ORDER|PATH|HOME)$|NVIDIA_(VISIBLE_DEVICES|DRIVER_CAPABILITIES)$|SLURM_STEP_NUM_TASKS$)/;

async function inChild(check: keyof typeof checks, argument: string = ''): Promise<Finding> {
  const child = fork(new URL('../doctor/child.js', import.meta.url), [check, argument], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    timeout: 1000 * PATIENCE_SECONDS,
    killSignal: 'SIGKILL',
  });
  let finding: Finding | undefined;
  child.on('message', (message: Finding) => {
    finding = message;
  });
  const [status, signal] = await once(child, 'close');
  const text = child.killed
    ? `no answer in ${PATIENCE_SECONDS} s`
    : `crashed with ${signal ?? `status ${status}`}`;
  return finding ?? { verdict: 'FAILED', text, remedy: CRASH_REMEDY };
}

export async function doctorCommand(version: string): Promise<void> {
  const show = (line: string): void => print(homedir().length > 1 ? line.replaceAll(homedir(), '~') : line);
  const failed: string[] = [];
  function report(title: string, finding: Finding): Finding {
    const { verdict, text, remedy } = finding;
    show(verdict.padEnd(VERDICT_WIDTH) + title.padEnd(TITLE_WIDTH) + text);
    for (const line of remedy ? remedy.split('\n') : []) show(' '.repeat(VERDICT_WIDTH + TITLE_WIDTH) + line);
    if (verdict === 'FAILED') failed.push(title);
    return finding;
  }

  show(`Shockline ${version}`);
  for (const [name, value] of Object.entries(process.env)) if (STEERING.test(name)) show(`${name}=${value}`);
  report('System', await inChild('system'));
  report('Node', await inChild('node'));
  report('CPU', await inChild('cpu'));
  const cuda = report('CUDA', await inChild('cuda'));
  const hasCuda = cuda.verdict === 'ok' && report('NVRTC', await inChild('nvrtc')).verdict === 'ok';
  // A crash stays a failure, since a run would meet it too.
  const needless = (finding: Finding): Finding =>
    hasCuda && finding.verdict === 'FAILED' && finding.remedy !== CRASH_REMEDY
      ? { verdict: 'absent', text: finding.text, remedy: 'CUDA serves in its place.' }
      : finding;
  const dawn = report('Dawn', needless(await inChild('dawn')));
  report('Vulkan', needless(await inChild('vulkan')));
  const { adapters = [] } = dawn.verdict === 'FAILED' ? {} : report('Adapters', await inChild('adapters'));
  for (const [number, { name, info }] of adapters.entries()) {
    const finding = await inChild('adapter', JSON.stringify({ ...info, number }));
    report(`Adapter ${number}`, { ...finding, text: `${name}: ${finding.text}` });
  }
  report('C compiler', await inChild('compiler'));
  report('MPI', await inChild('mpi'));
  if (failed.length > 0) throw new ShocklineError(`these checks failed: ${failed.join(', ')}.`);
}
