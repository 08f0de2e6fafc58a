import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chooseDevice } from '../../src/backends/choose.js';
import { Graph } from '../../src/compiler/graph.js';
import { schedule } from '../../src/compiler/schedule.js';
import { NODE } from '../../src/node/platform.js';
import { CPU } from '../support/cases.js';
import { CUDA } from '../support/cuda.js';

const deviceOf = (options, platform = NODE) => chooseDevice(options, {}, platform, () => {});

/** An operation of the graph on each list of operands. The `constants` go before those. */
async function computed(options, op, cases, constants) {
  const bufferOf = (name, initial) => ({ name, length: cases.length, kind: 'real', initial });
  const [graph, results] = [new Graph(0), bufferOf('results', [])];
  const operands = cases[0].map((_, k) => {
    const buffer = bufferOf(`operand ${k}`, [{ first: 0, values: cases.map((one) => one[k]) }]);
    return graph.load({ buffer, base: 0, steps: [1] });
  });
  const value = graph.apply(op, ...constants.map((one) => graph.constant(one)), ...operands);
  const stores = [{ access: { buffer: results, base: 0, steps: [1] }, value }];
  const kernel = schedule({ name: op, size: [cases.length], axis: 0, stores });
  const backend = await (await deviceOf(options)).load({ kernels: [kernel] });
  backend.launch([kernel]);
  const values = [...(await backend.read(results, 0, cases.length))];
  backend.dispose();
  return values;
}

/** The cases whose result is more than some units in the last place from the CPU's. The graph keeps no sign of zero. */
async function misses(units, op, cases, constants = []) {
  const wanted = await computed({ ...CPU, engine: 'wasm' }, op, cases, constants);
  const got = await computed(CUDA, op, cases, constants);
  const bits = (value) => new BigInt64Array(Float64Array.of(Math.abs(value)).buffer)[0];
  const isNear = (a, b) =>
    Number.isFinite(a - b) &&
    Math.sign(a) * Math.sign(b) >= 0 &&
    Math.abs(Number(bits(a) - bits(b))) <= units;
  return cases
    .map((operands, i) => ({ operands, got: got[i], wanted: wanted[i] }))
    .filter((one) => !Object.is(one.got, one.wanted) && !isNear(one.got, one.wanted));
}

const sampleOf = (...parts) => fc.sample(fc.noBias(fc.tuple(...parts)), { numRuns: 10_000, seed: 1 });

const SMALL = [0, 5e-324, 3e-320, 1e-310, 2 ** -1022, 1e-300, 1e-160, 0.1];
const LARGE = [1, 2, 3, 1e160, 1e300, 2 ** 1023, Number.MAX_VALUE, Infinity];
const EDGES = [Number.NaN, ...[...SMALL, ...LARGE].flatMap((size) => [size, -size])];
/** Zero, infinity, NaN, subnormal and huge numbers, and then random bits. */
const SINGLES = [...EDGES.map((a) => [a]), ...sampleOf(fc.double())];
const PAIRS = [...EDGES.flatMap((a) => EDGES.map((b) => [a, b])), ...sampleOf(fc.double(), fc.double())];

test.each([
  ['a quotient', 'div', PAIRS, []],
  ['a reciprocal', 'div', SINGLES, [1]],
  ['a root', 'sqrt', SINGLES, []],
])('%s is right to the last place, for operands of any size', async (_, op, cases, constants) => {
  expect(await misses(1, op, cases, constants)).toEqual([]);
});

test('a quotient or a root that f64 holds is exact', async () => {
  const factors = sampleOf(fc.nat(2 ** 26), fc.nat(2 ** 26));
  const quotients = [...SINGLES.map(([a]) => [a, a]), ...factors.map(([a, b]) => [a * b, b])];
  const squares = factors.map(([a]) => [a * a]);
  expect([await misses(0, 'div', quotients), await misses(0, 'sqrt', squares)]).toEqual([[], []]);
});

test.each(['min', 'max'])("%s treats NaN as the CPU's does", async (op) => {
  expect(await misses(0, op, PAIRS)).toEqual([]);
});

test.each([
  ['div', '#define quotient(a, b) (quotient(a, b) * (1 + 1e-14))'],
  ['sqrt', '#define root(a) (root(a) * (1 + 1e-14))'],
])('the start-up test refuses a card whose %s loses two digits', async (op, fault) => {
  const readShader = (path) => `${NODE.readShader(path)}${path.endsWith('f64.cu') ? fault : ''}`;
  const device = await deviceOf(CUDA, { ...NODE, readShader });
  await expect(device.load({ kernels: [] })).rejects.toThrow(
    new RegExp(`f64 does not work on NVIDIA stand-in, CUDA: its driver loses digits in .*${op}`),
  );
});
