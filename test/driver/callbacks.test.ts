import { describe, expect, test } from 'vitest';
import { defineCase, run, sweep } from '../../src/index.js';
import { ADR, BOTH, CPU, sod, wave } from '../support/cases.js';

/** A callback that lists what it is told. */
function recorder(settings = {}) {
  const events = [];
  const callback = {
    ...settings,
    onStart: ({ members }) => events.push(['start', members[0].step]),
    onReport: ({ step }, { number }) => events.push(['report', step, number]),
    onOutput: ({ step }, { number }) => events.push(['output', step, number]),
    onPause: ({ members }) => events.push(['pause', members[0].step]),
    onEnd: ({ members, finished }) => events.push(['end', members[0].result.step, finished]),
  };
  return {
    callback,
    events,
    stepsOf: (kind) => events.flatMap(([name, step]) => (name === kind ? step : [])),
  };
}

const adaptive = defineCase({
  model: ADR,
  physics: { advection: 1 },
  domain: [[0, 1]],
  cells: 32,
  initial: wave,
  end: 0.5,
  outputs: 2,
});

describe.each(BOTH)('on the $backend', (options) => {
  test('each callback gets its own reports and pauses, in order, and changes no bit', async () => {
    const given = sod(20, { solver: { file_op_iter: 8, screen_op_iter: 10 } });
    const [first, second] = [recorder({ reportEvery: 3, pauseEvery: 7 }), recorder()];
    const { values } = await run(given, { ...options, callbacks: [first.callback, second.callback] });
    expect(first.stepsOf('report')).toEqual([3, 6, 9, 12, 15, 18]);
    expect(second.stepsOf('report')).toEqual([10, 20]);
    expect(first.stepsOf('output')).toEqual([0, 8, 16, 20]);
    expect(first.stepsOf('pause')).toEqual(expect.arrayContaining([0, 7, 8, 14, 16, 20]));
    const steps = first.events.map(([, step]) => step);
    expect(steps).toEqual(steps.toSorted((a, b) => a - b));
    expect([first.events[0], first.events.at(-1)]).toEqual([
      ['start', 0],
      ['end', 20, true],
    ]);
    expect(values).toEqual((await run(given, options)).values);
  });

  test('under a CFL number, a pause falls on each multiple, and has the state of its step', async () => {
    const seen = new Map();
    const callback = {
      pauseEvery: 5,
      async onPause({ members: [member] }) {
        seen.set(member.step, [member.progress, member.time, (await member.state()).time]);
      },
    };
    const { step, values } = await run(adaptive(), { ...options, callbacks: [callback] });
    expect(step).toBeGreaterThan(20);
    expect([...seen.keys()]).toEqual(expect.arrayContaining([0, 5, 10, 15, 20, step]));
    for (const [progress, time, ofState] of seen.values())
      expect([progress, ofState]).toEqual([2 * time, time]);
    expect(values).toEqual((await run(adaptive(), options)).values);
  });

  test('only the evaluations of steps that a member takes are counted', async () => {
    const cases = [1, 3].map((advection) => adaptive({ 'physics.advection': advection }));
    const [slow, fast] = (await sweep(cases, options)).map(({ result }) => result);
    expect(fast.step).toBeGreaterThan(2 * slow.step);
    for (const { step, evaluations } of [slow, fast]) expect(evaluations.hyperbolic).toBe(3 * step);
  });
});

test('in a sweep, members carry the numbers of their cases, in any batch', async () => {
  const { callback, events } = recorder();
  await sweep([sod(10), sod(12), sod(10)], { ...CPU, callbacks: [callback] });
  const last = events.filter(([kind, step]) => kind === 'output' && step > 0);
  expect(last).toEqual([
    ['output', 10, 0],
    ['output', 10, 2],
    ['output', 12, 1],
  ]);
});

test('a member that is kept does not give the state of the case that took its place', async () => {
  let first = null;
  async function onStart({ members }) {
    await first?.state();
    [first] = members;
  }
  const sweeping = sweep([sod(10), sod(10)], { ...CPU, batchSize: 1, callbacks: [{ onStart }] });
  await expect(sweeping).rejects.toThrow('case 0 has ended. Use its result');
});

test('an error in a callback ends the run with that error', async () => {
  const callback = {
    onPause: async ({ members }) => members[0].step > 0 && Promise.reject(new Error('enough')),
  };
  await expect(run(sod(20), { ...CPU, callbacks: [callback] })).rejects.toThrow('enough');
});

test('a callback may be of a class, with members of its own', async () => {
  class Counter {
    outputs = 0;
    once = true;
    onOutput() {
      this.outputs++;
    }
  }
  const counter = new Counter();
  await run(sod(10), { ...CPU, callbacks: [counter] });
  expect(counter.outputs).toBe(2);
});

test.each([
  [{ onOutput() {} }, 'callbacks: must be a list'],
  [[() => {}], 'callbacks[0]: must be an object'],
  [[{}, { onOuput() {} }], 'callbacks[1]: "onOuput" would never be used. Did you mean "onOutput"?'],
  [[{ onStep() {} }], '"onStep" would never be used'],
  [[{ reportevery: 2 }], 'Did you mean "reportEvery"?'],
  [[{ pauseEvry: 2 }], 'Did you mean "pauseEvery"?'],
  [[{ onEnd: 3 }], 'callbacks[0].onEnd: must be a function'],
  [[{ pauseEvery: 0.5 }], 'callbacks[0].pauseEvery: must be a whole number'],
])('mistake %# in the callbacks is refused', async (callbacks, message) => {
  await expect(run(sod(10), { ...CPU, callbacks })).rejects.toThrow(message);
});
