import { expect, test } from 'vitest';
import { defineCase, run, wgsl } from '../../src/index.js';
import { CPU, distance, GPU, wave } from '../support/cases.js';

const LINE = { domain: [[0, 1]], cells: 40, end: 0.5 };

const TRANSPORT = wgsl`
  fn flux(cell: Cell, axis: u32) -> State { return cell.u; }
  fn wave_speed(cell: Cell, axis: u32) -> real { return 1.0; }`;

test.each([
  ['f64', 0],
  ['df64', 1e-12],
  ['mixed', 1e-7],
  ['f32', 1e-5],
])('a model, a source and a boundary of your own run in %s', async (precision, allowed) => {
  const extras = wgsl`
    fn source(cell: Cell) -> State { return scaled(-1.0, cell.u); }
    fn given(zone: Zone, ghost: Ghost) -> State {
      return State(exp(-ghost.time) * sin(${2 * Math.PI} * (ghost.x[0] - ghost.time)));
    }`;
  const exact = (t) => (x) => Math.exp(-t) * wave(x - t);
  const given = defineCase({
    ...LINE,
    wgsl: [TRANSPORT, extras],
    initial: exact(0),
    exact,
    boundaries: 'given',
    dt: 0.005,
  })();
  const { errors, values } = await run(given, { precision });
  expect(errors.linf).toBeLessThan(2e-4);
  expect(distance(values, (await run(given, CPU)).values)).toBeLessThanOrEqual(allowed);
});

test("a source of your own adds to a built-in model's", async () => {
  const source = wgsl`fn source(cell: Cell) -> State { return State(1.0); }`;
  const given = defineCase({
    ...LINE,
    model: 'linear-advection-diffusion-reaction',
    physics: { reaction: -1 },
    wgsl: source,
    initial: () => 0,
    dt: 0.001,
  })();
  expect((await run(given, CPU)).values[0]).toBeCloseTo(1 - Math.exp(-0.5), 9);
});

test.each(['sin', 'cos', 'tan', 'tanh', 'sign'])('%s is right', async (name) => {
  const source = {
    name: 'f.wgsl',
    text: `fn source(cell: Cell) -> State { return State(${name}(cell.x[0])); }`,
  };
  const given = defineCase({
    domain: [[-50, 50]],
    cells: 101,
    wgsl: source,
    initial: () => 0,
    end: 1,
    dt: 1,
    outputs: 1,
  })();
  expect(distance((await run(given, CPU)).values, given.grid[0].map(Math[name]))).toBeLessThan(
    name === 'tan' ? 1e-11 : 2e-15,
  );
});

test.each([
  ['fn source(cell: Cell) -> State {\n  return State(cell.v);\n}', 'own.wgsl:2: there is no member v.'],
  [
    'fn source(cell: Cell) -> State {\n  return cell.u[0];\n}',
    'own.wgsl:2: expected an array of 1 values here.',
  ],
  [
    'fn source(cell: Cell) -> State {\n  return scaled(cell.u, 2.0);\n}',
    'own.wgsl:2: expected a number here',
  ],
  [
    '\nfn source(u: State) -> State { return u; }',
    'own.wgsl:2: source must be declared as fn source(cell: Cell) -> State.',
  ],
  ['fn source(cell: Cell) -> State {\n  let a = 1.0\n  return cell.u;\n}', /own\.wgsl:[23]: not valid WGSL/],
  [
    'fn source(cell: Cell) -> State { return cell.u; }\nfn source(cell: Cell) -> State { return cell.u; }',
    'own.wgsl:2: source is declared twice.',
  ],
  [
    'fn flux(cell: Cell, axis: u32) -> State { return cell.u; }',
    'own.wgsl: flux needs fn wave_speed(cell: Cell, axis: u32) -> real too.',
  ],
  ['// fn flux', 'a custom model needs WGSL with at least one of the functions'],
])('fault %# points to its line', async (text, message) => {
  await expect(
    run(defineCase({ ...LINE, wgsl: { name: 'own.wgsl', text }, initial: () => 1 })(), CPU),
  ).rejects.toThrow(message);
});

test('only numbers can be put into WGSL', () => {
  expect(() => wgsl`const A = ${'1.0; fn evil() {}'};`).toThrow('only finite numbers can be put into WGSL');
});

test('a misspelt boundary is not taken for a function', async () => {
  const given = defineCase({ ...LINE, wgsl: TRANSPORT, initial: () => 1, boundaries: 'periodc' })();
  await expect(run(given, CPU)).rejects.toThrow('Did you mean "periodic"?');
});

test.each([CPU, GPU])(
  'truth values and integers that depend on the state are right on the $backend',
  async (options) => {
    const expressions = {
      'f32(flag)': (u) => Number(u > 0.5),
      'f32(!flag && u > -0.5)': (u) => Number(u <= 0.5 && u > -0.5),
      'f32(partly)': (u) => Number(u > 0.5 && u < 1.5),
      '-f32((u > 0.0) == (u < 1.0))': (u) => 0 - Number(u > 0 === u < 1),
      'f32((u > 0.0) != flag)': (u) => Number(u > 0 !== u > 0.5),
      'f32(bool(floor(u)))': (u) => Number(Math.floor(u) !== 0),
      'f32(i32(u))': (u) => Math.trunc(u) + 0,
      'f32(u32(u > 1.0))': (u) => Number(u > 1),
      'f32(i32(4.0 * u) / 2)': (u) => Math.trunc(Math.trunc(4 * u) / 2),
      'f32(u32(i32(4.0 * u)) * 2654435761u % 7u)': (u) => (Math.imul(4 * u, 2654435761) >>> 0) % 7,
      'f32(((i32(4.0 * u) * 1103515245) >> 9) & 7)': (u) => (Math.imul(4 * u, 1103515245) >> 9) & 7,
    };
    const text = `fn source(cell: Cell) -> State {
    let u = cell.x[0];
    var flag = false;
    var partly = false;
    if (u > 0.5) { flag = true; partly = u < 1.5; }
    return State(${Object.keys(expressions).join(', ')});
  }`;
    const initial = () => Object.keys(expressions).map(() => 0);
    const given = defineCase({
      domain: [[-2, 2]],
      cells: 8,
      wgsl: { name: 'flags.wgsl', text },
      initial,
      dt: 1,
      end: 1,
      outputs: 1,
    })();
    const { values, grid } = await run(given, options);
    const wanted = [...grid[0]].flatMap((x) => Object.values(expressions).map((of) => of(x)));
    expect(distance(values, wanted)).toBeLessThan(1e-6);
  },
);
