import { expect, test } from 'vitest';
import { defineCase, run, sweep } from '../../src/index.js';
import { CPU, runWithWarnings, wave } from '../support/cases.js';

const caseWith = (text, entries = {}) =>
  defineCase({
    model: 'burgers',
    domain: [[0, 1]],
    cells: 8,
    wgsl: { name: 'own.wgsl', text },
    initial: wave,
    end: 0.02,
    dt: 0.01,
    outputs: 1,
    ...entries,
  })();

const source = (value) => `fn source(cell: Cell) -> State { return State(${value}); }`;

test.each([
  ['a function', `fn square(a: real) -> real { return a + 1.0; } ${source('square(2.0)')}`],
  ['a function of WGSL', `fn max(a: real) -> real { return a + 1.0; } ${source('max(2.0)')}`],
  [
    'a function that the solver looks for',
    `fn compact_row() -> real { return 3.0; } ${source('compact_row()')}`,
  ],
  ['a constant of the case', `const WENO_EPSILON = 3.0; ${source('WENO_EPSILON')}`],
  ['a constant named like a function', `const square = 1.5; ${source('square * square(2.0) / 2.0')}`],
  ['a constant named like a member', `const time = 3.0; ${source('time + 0.0 * cell.time')}`],
  ['a struct', `struct Face { THETA: real } const THETA = 3.0; ${source('Face(THETA).THETA')}`],
  ['an alias', `alias real = f32; alias Steps = array<real, 1>; ${source('real(Steps(3.0)[0])')}`],
])("%s of a user's hides the built-in one only in their text", async (_, text) => {
  const { values, warnings } = await runWithWarnings(caseWith(text));
  expect(values).toEqual((await run(caseWith(source('3.0')), CPU)).values);
  expect(warnings).toEqual([]);
});

test('a boundary function is found under a built-in name, beside the built-in type', async () => {
  const valuesWith = async (name, left) => {
    const text = `fn ${name}(zone: Zone, ghost: Ghost) -> State { return State(2.0); }`;
    return (await run(caseWith(text, { boundaries: { left, right: 'extrapolate' } }), CPU)).values;
  };
  const expected = await valuesWith('mine', 'mine');
  expect(await valuesWith('minmod', 'minmod')).toEqual(expected);
  expect(await valuesWith('reflect', 'reflect')).toEqual(expected);
  expect(await valuesWith('reflect', { type: 'reflect' })).toEqual(expected);
  expect(await valuesWith('extrapolate', { type: 'custom', name: 'extrapolate' })).not.toEqual(expected);
});

test('the members of a batch keep their own numbers', async () => {
  const cases = ['1.0', '2.0'].map((value) => caseWith(`const THETA = ${value}; ${source('THETA')}`));
  const outcomes = await sweep(cases, CPU);
  expect(outcomes[1].result.values[0]).toBeCloseTo((await run(cases[1], CPU)).values[0], 12);
});

test.each([
  [`fn square(a: real) -> real { return a; }\n${source('square()')}`, 'own.wgsl:2: square takes 1 arguments'],
  [`const THETA = 1.0;\nconst THETA = 2.0; ${source('1.0')}`, 'own.wgsl:2: THETA is declared twice'],
  ['fn flux(cell: Cell, axis: u32) -> State { return cell.u; }', 'own.wgsl:1: flux is declared twice'],
  [`struct Cell { a: real } ${source('1.0')}`, "Your struct Cell hides the solver's"],
])("fault %# shows the user's name", async (text, message) => {
  await expect(run(caseWith(text), CPU)).rejects.toThrow(message);
});
