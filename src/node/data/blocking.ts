/**
 * Calls a function of a module in another thread, and waits for it. So code that cannot await, such as a case's module,
 * can use a library that loads asynchronously, and nobody pays for loading it before it is needed.
 */
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { ShocklineError } from '../../errors.js';

type Answer = { value: unknown } | { problem: string; isOurs: boolean };

const SERVER = `
const { port, bell } = require('node:worker_threads').workerData;
port.on('message', async ({ url, name, given }) => {
  try {
    port.postMessage({ value: await (await import(url))[name](...given) });
  } catch (error) {
    const isOurs = error?.name === 'ShocklineError';
    port.postMessage({ problem: String(isOurs ? error.message : (error?.stack ?? error)), isOurs });
  }
  Atomics.store(bell, 0, 1);
  Atomics.notify(bell, 0);
});`;

/** A thread that waits cannot hear that the server has died, as of a lack of memory. This one can. */
const SUPERVISOR = `
const { Worker, workerData: { port, bell, alarm, server } } = require('node:worker_threads');
const fail = (cause) => {
  alarm.postMessage(String(cause));
  Atomics.store(bell, 0, 1);
  Atomics.notify(bell, 0);
};
process.on('uncaughtException', fail);
new Worker(server, { eval: true, workerData: { port, bell }, transferList: [port], stderr: true })
  .on('error', fail)
  .on('exit', fail);`;

interface Thread {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly alarm: MessagePort;
  readonly bell: Int32Array;
}

let thread: Thread | undefined;

function started(): Thread {
  const [calls, alarms] = [new MessageChannel(), new MessageChannel()];
  const bell = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { port: calls.port2, alarm: alarms.port2, bell, server: SERVER };
  const transferList = [calls.port2, alarms.port2];
  const worker = new Worker(SUPERVISOR, { eval: true, workerData, transferList, execArgv: [] });
  worker.unref();
  return { worker, port: calls.port1, alarm: alarms.port1, bell };
}

/** `module` is a path within src/, without its extension. The function takes the path of a file to read, and takes and gives plain data. */
export function readBlocking<Read extends (path: string, ...rest: never[]) => unknown>(
  module: string,
  name: string,
  ...given: Parameters<Read>
): Awaited<ReturnType<Read>> {
  thread ??= started();
  const { worker, port, alarm, bell } = thread;
  Atomics.store(bell, 0, 0);
  port.postMessage({
    url: new URL(`../../../dist/${module}.js`, import.meta.url).href,
    name,
    given,
  });
  while (Atomics.load(bell, 0) === 0) Atomics.wait(bell, 0, 0);
  const answer: Answer | undefined = receiveMessageOnPort(port)?.message;
  if (answer && 'value' in answer) return answer.value as Awaited<ReturnType<Read>>;
  // A library that has failed may be left in any state.
  thread = undefined;
  const cause = receiveMessageOnPort(alarm)?.message;
  void worker.terminate();
  if (!answer) throw new ShocklineError(`cannot read ${given[0]}: ${cause}`);
  throw answer.isOurs ? new ShocklineError(answer.problem) : new Error(answer.problem);
}
