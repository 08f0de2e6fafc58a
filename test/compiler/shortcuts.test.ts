import { expect, test, vi } from 'vitest';
import { times } from '../../src/arrays.js';
import { cpuDevice } from '../../src/backends/cpu/backend.js';
import { Graph } from '../../src/compiler/graph.js';
import { schedule } from '../../src/compiler/schedule.js';
import { run, ShocklineError } from '../../src/index.js';
import { KernelBuilder } from '../../src/kernels/builder.js';
import { realBuffer } from '../../src/kernels/field.js';
import { NODE } from '../../src/node/platform.js';
import { CPU, distance, largest } from '../support/cases.js';
import { GUARDED } from '../support/safeguards.js';

test('the CPU jumps over rare work, and each lane gets its own branch', async () => {
  const [count, graph] = [40, new Graph(0)];
  const [input, output] = [realBuffer('input', count + 2), realBuffer('output', count)];
  const here = graph.load({ buffer: input, base: 1, steps: [1] });
  const isSmall = graph.apply('less', here, graph.constant(5));
  const root = graph.apply('sqrt', graph.apply('add', here, here.shifted(1)));
  const [own, behind] = [root, graph.apply('mul', root, here)].map((rare) =>
    graph.apply('shortcut', isSmall, here, rare),
  );
  const value = graph.apply('add', own, behind.shifted(-1));
  const stores = [{ access: { buffer: output, base: 0, steps: [1] }, value }];
  const scheduled = schedule({ name: 'shortcuts', size: [count], axis: 0, stores });

  const opsOf = (steps) => steps.map(({ op }) => op).filter((op) => op !== 'load');
  const [{ rare, shortcuts }] = scheduled.passages;
  expect(opsOf([...rare, ...shortcuts]).sort()).toEqual('add mul shortcut shortcut sqrt'.split(' '));

  const u = times(count + 2, (i) => (7 * i) % 9);
  const backend = await cpuDevice(1, { engine: 'wasm', warn() {} }, NODE).load({ kernels: [scheduled] });
  backend.write(input, 0, u);
  backend.launch([scheduled]);
  const at = (i, factor) => (u[i] < 5 ? u[i] : factor * Math.sqrt(u[i] + u[i + 1]));
  expect([...(await backend.read(output, 0, count))]).toEqual(
    times(count, (i) => at(i + 1, 1) + at(i, u[i])),
  );
  backend.dispose();
});

test('each condition has its own passage, and what two of them need is always computed', async () => {
  const [count, graph] = [30, new Graph(0)];
  const [input, output] = [realBuffer('input', count + 2), realBuffer('output', count)];
  const here = graph.load({ buffer: input, base: 1, steps: [1] });
  const isBelow = (value, bound) => graph.apply('less', value, graph.constant(bound));
  const shared = graph.apply('abs', here);
  const first = graph.apply('shortcut', isBelow(here, 5), here, graph.apply('sqrt', shared));
  const sum = graph.apply('add', first, first.shifted(1));
  const second = graph.apply('shortcut', isBelow(sum, 6), sum, graph.apply('div', shared, first));
  const stores = [{ access: { buffer: output, base: 0, steps: [1] }, value: second }];
  const scheduled = schedule({ name: 'shortcuts', size: [count], axis: 0, stores });
  expect(scheduled.passages.map(({ rare }) => rare.map(({ op }) => op))).toEqual([['sqrt'], ['div'], []]);

  const u = times(count + 2, (i) => 1 + ((7 * i) % 9));
  const backend = await cpuDevice(1, { engine: 'wasm', warn() {} }, NODE).load({ kernels: [scheduled] });
  backend.write(input, 0, u);
  backend.launch([scheduled]);
  const v = u.map((value) => (value < 5 ? value : Math.sqrt(value)));
  const at = (i) => (v[i] + v[i + 1] < 6 ? v[i] + v[i + 1] : u[i] / v[i]);
  expect([...(await backend.read(output, 0, count))]).toEqual(times(count, (i) => at(i + 1)));
  backend.dispose();
});

test('a condition that is tested at two points has a passage for each', () => {
  const [count, graph] = [30, new Graph(0)];
  const here = graph.load({ buffer: realBuffer('input', count + 1), base: 0, steps: [1] });
  const isSmall = graph.apply('less', here, graph.constant(5));
  const own = graph.apply('shortcut', isSmall, here, graph.apply('sqrt', here));
  const access = { buffer: realBuffer('output', count), base: 0, steps: [1] };
  const stores = [{ access, value: graph.apply('add', own, own.shifted(1)) }];
  const { passages } = schedule({ name: 'twice', size: [count], axis: 0, stores }, (sharing) =>
    sharing.change(sharing.terms, 'recompute'),
  );
  expect(passages.map(({ rare }) => rare.map(({ op }) => op))).toEqual([['sqrt'], ['sqrt'], []]);
});

test.each(Object.keys(GUARDED))(
  'shortcuts change no value of %s, in which the safeguards act',
  async (name) => {
    const given = GUARDED[name]();
    function runWith(shortcut) {
      const spy = vi.spyOn(KernelBuilder.prototype, 'shortcut').mockImplementation(shortcut);
      return run(given, CPU).finally(() => spy.mockRestore());
    }
    const { values } = await run(given, CPU);
    expect(distance(values, (await runWith((...all) => all[2])).values)).toBe(0);
    const unguarded = await runWith((_, usual) => usual()).then(
      (result) => distance(values, result.values) / largest(values),
      (error) => (error instanceof ShocklineError ? Infinity : Number.NaN),
    );
    expect(unguarded).toBeGreaterThan(0.01);
  },
);
