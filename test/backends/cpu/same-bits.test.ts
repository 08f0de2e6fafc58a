import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { denseStrides, product, times } from '../../../src/arrays.js';
import { buffersOf } from '../../../src/backends/backend.js';
import { cpuDevice } from '../../../src/backends/cpu/backend.js';
import { traversalOf } from '../../../src/backends/cpu/native/traversal.js';
import { Graph } from '../../../src/compiler/graph.js';
import { schedule } from '../../../src/compiler/schedule.js';
import { run, sweep } from '../../../src/index.js';
import { realBuffer } from '../../../src/kernels/field.js';
import { NODE } from '../../../src/node/platform.js';
import { CASES } from '../../support/assorted.js';
import { CPU, sod, swirl } from '../../support/cases.js';
import { COMPILERS } from '../../support/compilers.js';
import { SLOW } from '../../support/tags.js';

afterEach(() => vi.unstubAllEnvs());

test('there is every compiler that SHOCKLINE_TEST_COMPILERS names', () => {
  expect(COMPILERS).toEqual(expect.arrayContaining(process.env.SHOCKLINE_TEST_COMPILERS?.split(',') ?? []));
});

const MARGIN = 2;
const AWKWARD = [0, -0, 1, -1, 0.5, 1e-310, 1e308, Infinity, -Infinity, Number.NaN];
const ARITIES = { add: 2, mul: 2, div: 2, min: 2, max: 2, abs: 1, sqrt: 1, floor: 1, exponent: 1 };

const operand = fc.record({ back: fc.nat(6), isNegated: fc.boolean() });
const anyKernel = fc.record({
  size: fc.oneof(
    fc.array(fc.integer({ min: 1, max: 11 }), { minLength: 1, maxLength: 4 }),
    fc.tuple(fc.integer({ min: 100, max: 4200 }), fc.integer({ min: 1, max: 2 })),
  ),
  axis: fc.nat(3),
  kind: fc.constantFrom('point', 'stencil', 'guarded', 'total', 'recurrence', 'scattered', 'shortcut'),
  steps: fc.array(fc.tuple(fc.constantFrom(...Object.keys(ARITIES)), operand, operand), {
    minLength: 3,
    maxLength: 8,
  }),
});

/** It adds to its output, so a point that is stored twice, or never, shows. */
function kernelOf({ size, axis: wanted, kind, steps }) {
  const axis = wanted % size.length;
  const graph = new Graph(axis);
  const padded = size.map((count) => count + 2 * MARGIN);
  const [strides, length] = [denseStrides(padded), product(padded)];
  const field = (name, at) => ({
    buffer: { ...realBuffer(name, length), initial: [{ first: 0, values: times(length, at) }] },
    base: MARGIN * strides.reduce((a, b) => a + b),
    steps: strides,
  });
  const input = field('input', (i) => (i % 7 === 0 ? AWKWARD[(i / 7) % AWKWARD.length] : 3 * Math.sin(i)));
  const output = field('output', Math.cos);
  const table = field('positions', (i) => length - 1 - i);
  const via = { ...table, buffer: { ...table.buffer, kind: 'index' } };
  const placed = (access) =>
    kind === 'scattered' ? { ...access, base: 0, steps: size.map(() => 0), via } : access;

  const here = graph.load(placed(input));
  const values = [...size.map((_, k) => graph.index(k)), graph.constant(0.3), here];
  if (['stencil', 'shortcut'].includes(kind))
    values.push(graph.apply('add', here.shifted(-1), here.shifted(1)));
  for (const [op, ...operands] of steps) {
    const picked = operands.map(({ back, isNegated }) =>
      values.at(-1 - (back % values.length)).negatedIf(isNegated),
    );
    values.push(graph.apply(op, ...picked.slice(0, ARITIES[op])));
  }
  const last = values.at(-1);
  const holds = graph.apply(
    'and',
    graph.apply('finite', last),
    graph.apply('lessEqual', here, graph.constant(2.9)),
  );
  const value = graph.apply(
    kind === 'shortcut' ? kind : 'select',
    holds,
    last,
    graph.apply('min', here, values.at(-2)),
  );
  const before = kind === 'recurrence' ? graph.loopCarried(output) : graph.load(placed(output));
  const stores = {
    total: [{ access: output, value: graph.apply('select', holds, last, graph.constant(1)), combine: 'add' }],
    recurrence: [
      { access: output, value: graph.apply('select', holds, graph.apply('add', before, last), here) },
    ],
  }[kind] ?? [
    {
      access: placed(output),
      value: graph.apply('add', before, value),
      when: kind === 'guarded' ? holds : undefined,
    },
  ];
  return schedule({ name: kind, size, axis, stores, segment: kind === 'total' ? 5 : undefined });
}

/** The sign and the payload of a NaN are not defined. */
const bitsOf = (values) =>
  Buffer.from(
    Float64Array.from(values, (value) => (Number.isNaN(value) ? Number.NaN : value)).buffer,
  ).toString('base64');

describe.each(COMPILERS)('%s', (compiler) => {
  const kernels = fc.sample(anyKernel, { seed: 15, numRuns: 90 }).map(kernelOf);

  async function buffersAfter(engine, threads) {
    const backend = await cpuDevice(threads, { engine, warn() {} }, NODE).load({ kernels });
    backend.launch(kernels);
    const all = [];
    for (const buffer of buffersOf(kernels)) all.push(bitsOf(await backend.read(buffer, 0, buffer.length)));
    backend.dispose();
    return all;
  }

  test.each([
    ['as wide as the processor has', ''],
    ['of 2 lanes', '-DLANES=2'],
    ['of 8 lanes', '-DLANES=8'],
  ])(
    'gives random kernels the bits of WebAssembly, with vectors %s',
    compiler === COMPILERS[0] ? {} : SLOW,
    async (_, flag) => {
      expect(new Set(kernels.map((kernel) => traversalOf([kernel], 4).across)).size).toBe(3);
      vi.stubEnv('CC', `${compiler} ${flag}`);
      expect(await buffersAfter('native', 3)).toEqual(await buffersAfter('wasm', 1));
    },
  );
});

describe.skipIf(COMPILERS.length === 0)('both engines give the same bits, with any threads', () => {
  async function outcomeOf(given, options) {
    const reports = [];
    const onReport = ({ seconds, ...rest }) => reports.push(rest);
    const { values, fields, surface } = await run(given, { ...CPU, ...options, onReport });
    return { values: bitsOf(values), reports, fields, surface };
  }

  const crweno5 = { hyp_space_scheme: 'crweno5', hyp_interp_type: 'components' };
  test.each(
    Object.entries({
      ...CASES,
      'compact components in 3D': swirl([21, 18, 23], { solver: crweno5 }),
      'compact characteristic fields in 2D': swirl([21, 18], { solver: { hyp_space_scheme: 'crweno5' } }),
      'one long compact line': sod(30_001, { end: 1e-5, steps: 3, solver: crweno5 }),
    }).map(([name, given], i) => [name, COMPILERS[i % COMPILERS.length], given]),
  )('on %s, with %s', SLOW, async (_, compiler, given) => {
    vi.stubEnv('CC', compiler);
    expect(await outcomeOf(given, { engine: 'native', threads: 3 })).toEqual(
      await outcomeOf(given, { engine: 'wasm', threads: 1 }),
    );
  });

  test('on a batch whose members differ in their numbers', SLOW, async () => {
    const cases = times(7, (i) => sod(45, { physics: { gamma: 1.2 + i / 20 }, solver: crweno5 }));
    const bitsOn = async (engine) =>
      (await sweep(cases, { ...CPU, engine })).map(({ result }) => bitsOf(result.values));
    expect(await bitsOn('native')).toEqual(await bitsOn('wasm'));
  });
});
