import { expect, test } from 'vitest';
import { setUp } from '../../src/driver/launch.js';
import { defineCase, run } from '../../src/index.js';
import { composeProgram } from '../../src/kernels/compose.js';
import { NODE } from '../../src/node/platform.js';
import { TERM_HOOKS } from '../../src/spec/wgsl/hooks.js';
import { CASES } from '../support/assorted.js';
import { CPU, distance, wave } from '../support/cases.js';

test.each(Object.keys(CASES))('%s declares the terms that its WGSL defines', (name) => {
  const setup = setUp(CASES[name], CPU);
  const { functions } = composeProgram(setup, 'f64', NODE.readShader);
  expect(setup.terms).toEqual(new Set([...TERM_HOOKS, 'model_source'].filter((term) => functions.has(term))));
});

const caseWith = (text, entries) =>
  defineCase({ domain: [[0, 1]], cells: 8, end: 0.01, wgsl: { name: 'own.wgsl', text }, ...entries })();

test('a source under the name that only models use is refused, and not left out', async () => {
  const text = 'fn model_source(cell: Cell) -> State { return cell.u; }';
  await expect(run(caseWith(text, { model: 'burgers', initial: wave }), CPU)).rejects.toThrow(
    'fn model_source is never called, so it has no effect. Did you mean "source"?',
  );
});

test('reflected is a hook only in a case with a mirror', async () => {
  const text =
    'fn reflected(a: real) -> real { return -a; } fn source(cell: Cell) -> State { return State(reflected(1.0)); }';
  const between = (boundaries) => run(caseWith(text, { initial: () => 1, boundaries }), CPU);
  expect((await between('periodic')).values[0]).toBeCloseTo(0.99, 12);
  await expect(between('symmetry')).rejects.toThrow('reflected must be declared as fn reflected(u: State');
});

test("a function that would replace one of a model's is refused, and not left out", async () => {
  const text = 'fn balanced_state(cell: Cell) -> State { return cell.u; }';
  await expect(run(caseWith(text, { model: 'burgers', initial: wave }), CPU)).rejects.toThrow(
    'own.wgsl:1: fn balanced_state is never called, so it has no effect. Only a built-in model',
  );
});

test("Rusanov's scheme upwinds a flux that is added to a model without one", async () => {
  const text = `fn flux(cell: Cell, axis: u32) -> State { return cell.u; }
    fn wave_speed(cell: Cell, axis: u32) -> real { return 1.0; }`;
  const entries = { initial: wave, dt: 0.005 };
  const physics = { diffusion: 1e-14 };
  const added = await run(caseWith(text, { ...entries, model: 'porous-medium', physics }), CPU);
  const alone = await run(caseWith(text, entries), CPU);
  expect(distance(added.values, alone.values)).toBeLessThan(1e-12);
});
