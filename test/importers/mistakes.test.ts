import { describe, expect, test } from 'vitest';
import { setUp } from '../../src/driver/launch.js';
import { createSimulation, defineCase, quantify, readCase, run, sweep, wgsl } from '../../src/index.js';
import { CPU, sod } from '../support/cases.js';
import { copyOf } from '../support/folders.js';

const REST = { density: 1, pressure: 1 };
const LINE = { model: 'euler1d', domain: [[0, 1]], cells: 8, initial: () => REST, end: 0.01 };
const SQUARE = { ...LINE, model: 'navierstokes2d', domain: [...LINE.domain, [0, 1]] };
const WATER = { ...LINE, model: 'shallow-water-1d', initial: () => ({ depth: 1 }) };

const strip = (from, to) => [
  [from, to],
  [0, 0],
];
const floor = (bottom) => ({ ...SQUARE, boundaries: { bottom, all: 'slip-wall' } });
const starting = (initial, problem = LINE) => ({ ...problem, initial });

function warningsOf(given) {
  const warnings = [];
  setUp(given, { onWarning: (warning) => warnings.push(warning) });
  return warnings;
}

const checked = (problem) => warningsOf(defineCase(problem)());

describe('a module', () => {
  test.each([
    [
      starting(() => ({ ...REST, velocty: 1 })),
      'initial: unknown variable "velocty". Did you mean "velocity"?',
    ],
    [starting(() => ({ ...REST, presure: 2 })), 'Did you mean "pressure"?'],
    [
      starting((x) => (x < 0.9 ? REST : { ...REST, u: 1 })),
      'Did you mean "velocity"? This is at x = 0.9375.',
    ],
    [starting(() => ({ detph: 1 }), WATER), 'Did you mean "depth"?'],
    [starting(() => ({ depth: 1, pressure: 1 }), WATER), 'this model has no "pressure"'],
    [starting(() => ({ ...REST, magnetic: [1] })), 'this model has no "magnetic"'],
    [starting(() => ({ density: 1, pressure: null })), 'pressure has null'],
    [starting(() => ({ ...REST, velocity: [Number.NaN] })), 'velocity has NaN'],
    [starting(() => ({ ...REST, velocity: { x: 1 } })), 'velocity must be a list of numbers'],
    [starting(() => [1, null, 1]), 'a list with null'],
    [starting(() => [1, 1]), 'initial: model euler1d needs 3 variables, not 2.'],
    [starting(async () => REST), 'gives a promise'],
    [starting(() => {}), 'Is a "return" missing?'],
    [starting(REST), 'initial: must be a function of the coordinates, not an object.'],
    [{ ...LINE, exact: () => () => ({ ...REST, vel: 1 }) }, 'exact: unknown variable "vel"'],
    [{ ...LINE, exact: () => REST }, 'exact: gives an object for a time'],
    [{ ...LINE, gamma: 2 }, 'Write it as physics: { gamma: ... }.'],
    [{ ...LINE, physics: 1.4 }, 'physics: must be an object of keywords'],
    [{ ...LINE, wgsl: 'fn source' }, 'wgsl: must be a template with the tag wgsl'],
    [{ ...LINE, domain: [['0', '1']] }, 'domain: must give an increasing range'],
    [{ ...SQUARE, probes: [[0.2], [0.4]] }, 'needs a coordinate for each of 2 axes'],
    [{ ...LINE, body: 'wing.stl' }, "write body: stl('wing.stl')"],
    [{ ...WATER, body: { box: [[0.4, 0.6]] } }, /^body: model shallow-water-1d cannot hold/],
    [{ ...SQUARE, riemann: 'roe' }, /^riemann: unknown riemann "roe"/],
    [{ ...LINE, dt: 0 }, /^dt: the time step must be greater than 0/],
    [{ ...LINE, cells: 2 }, /^cells: axis x has 2 points/],
    [{ ...LINE, cfl: -1 }, /^cfl: /],
    [{ ...LINE, solver: { cfl: -1 } }, /^solver\.cfl: /],
    [{ ...LINE, solver: { time_scheme: 'glm-gee' } }, 'needs a time_scheme_type too'],
    [{ ...LINE, scheme: 'weno' }, /^scheme: unknown scheme "weno"/],
    [{ ...LINE, riemann: 'hlld' }, /^riemann: .* Choose riemann from/],
    [{ ...SQUARE, model: 'euler1d', initial: () => [1, 0, 1] }, /^domain: model euler1d needs 1 axis, not 2/],
    [{ ...LINE, boundaries: null }, 'boundaries: must be one condition'],
    [{ ...LINE, boundaries: { left: 'extrapolate' } }, /^boundaries\.right: no condition covers this side/],
    [{ ...LINE, boundaries: { left: 'periodic', right: 'reflect' } }, 'left is periodic, but right is not'],
    [{ ...LINE, boundaries: { values: REST } }, 'it needs a "type"'],
    [floor([null]), /^boundaries\.bottom\[0\]: must be the name/],
    [floor('wall'), /^boundaries\.bottom: "wall" is no type/],
    [floor({ type: 'noslip-wall', velocty: [1, 0] }), /^boundaries\.bottom: unknown key "velocty"/],
    [floor({ type: 'dirichlet', values: REST, density: 1 }), 'takes no density. It takes values.'],
    [floor({ type: 'slip-wall', temperature: 2 }), 'choose the type isothermal-wall'],
    [floor({ type: 'dirichlet', values: { ...REST, v: 1 } }), /^boundaries\.bottom: unknown variable "v"/],
    [floor({ type: 'slip-wall', extent: [0.2, 1] }), 'as in [[0.2, 1], [0, 0]]'],
    [floor({ type: 'slip-wall', extent: strip(Number.NaN, 1) }), 'extent needs a range of two numbers'],
    [floor({ type: 'slip-wall', extent: strip(0, 0.5) }), /^boundaries\.bottom: .* at point \(4, 0\)/],
    [starting(() => ({ ...REST, label: 'air' })), 'initial: unknown variable "label".'],
    [starting(() => ({ ...REST, velocity: 1, mach: 0.8 })), 'unknown variable "mach".'],
    [starting((_x, _y) => REST), 'takes 2 coordinates'],
    [{ ...LINE, variables: ['a', 'b', 'c'] }, 'variables: has no effect with model euler1d'],
    [{ ...LINE, physics: { gama: 2 } }, /^physics\.gama: .* Did you mean "gamma"/],
    [{ ...LINE, solver: { colour: 2 } }, /^solver\.colour: unknown keyword/],
    [{ ...WATER, physics: { Re: 2 } }, /^physics\.Re: unknown keyword .Re.\. Choose from: gravity, /],
    [floor({ type: 'slip-wall', roughness: 2 }), 'boundaries.bottom: unknown key "roughness"'],
    [floor({ type: 'slip-wall', side: 'left' }), 'axis and side are not used'],
    [
      floor(['slip-wall', { type: 'reflect', extent: strip(2, 3) }]),
      'bottom[1]: the extent [2, 3] along axis x',
    ],
    [
      floor([{ type: 'reflect', extent: strip(0, 0.5) }, 'slip-wall']),
      'bottom[0]: this reflect boundary has no',
    ],
  ])('%# is refused', (problem, message) => {
    expect(() => checked(problem)).toThrow(message);
  });

  test('may leave entries null, and give numbers as text', () => {
    const problem = {
      ...starting(() => ({ density: '2', pressure: 1, velocity: null })),
      exact: null,
      physics: null,
    };
    expect(checked(problem)).toEqual([]);
    expect(defineCase(problem)().initial[0]).toBe(2);
  });

  test('may switch entries off by a condition', () => {
    expect(checked({ ...LINE, physics: 0, body: false, history: false, implicit: false })).toEqual([]);
  });

  test('has its gamma heeded by its states, in any letter case', () => {
    expect(defineCase({ ...LINE, physics: { Gamma: 3 } })().initial[2]).toBe(0.5);
  });

  test('keeps its other sides when a setting changes one', () => {
    const { boundaries } = defineCase({ ...LINE, boundaries: 'reflect' })({
      'boundaries.left': 'extrapolate',
    });
    expect(boundaries.map(({ type }) => type)).toEqual(['extrapolate', 'reflect']);
  });

  test('must return its problem', () => {
    expect(defineCase({ a: 1 }, () => {})).toThrow('its function gives undefined, not a problem');
  });

  test('is spoken of in its own words by the solver too', async () => {
    const source = wgsl`fn source(cell: Cell) -> State { return cell.u; }`;
    const given = defineCase({ ...LINE, model: 'custom', initial: () => 1, wgsl: source, scheme: 'fd2' })();
    await expect(run(given, CPU)).rejects.toThrow(/^scheme: fd2 needs a flux/);
  });
});

describe('a plain case', () => {
  const tube = sod(8, { solver: { entropy_fix: true } });
  const [left, right] = tube.boundaries;

  test.each([
    [undefined, 'case: is missing'],
    [defineCase(LINE), 'case: is a function'],
    [Promise.resolve(tube), 'Await it first'],
    [LINE, 'Pass it through defineCase'],
    [{ ...tube, phyiscs: { gamma: 2 } }, 'Did you mean "physics"?'],
    [{ ...tube, title: 'Sod' }, 'unknown entry "title"'],
    [{ ...tube, physics: { gama: 2 } }, 'Did you mean "gamma"?'],
    [{ ...tube, grid: [0, 1] }, 'grid.0: must be a list of numbers'],
    [{ ...tube, initial: () => 1 }, 'initial: must be a list of numbers'],
    [{ ...tube, solver: undefined }, 'solver: is missing'],
    [{ ...tube, wgsl: ['fn source'] }, 'wgsl.0: must be'],
    [{ ...tube, boundaries: [left, null] }, 'boundaries.1: must be'],
    [{ ...tube, boundaries: [left, { ...right, extnet: [[0, 1]] }] }, 'boundaries.1: unknown key "extnet"'],
    [
      { ...tube, boundaries: [left, { ...right, type: 'periodic' }] },
      'boundaries.1: this zone is periodic, but',
    ],
  ])('%# is refused', (given, message) => {
    expect(() => warningsOf(given)).toThrow(message);
  });
});

describe('the options of the library', () => {
  test.each([
    ['run', (options) => run(sod(8), options)],
    ['createSimulation', async (options) => (await createSimulation(sod(8), options)).dispose()],
    ['sweep', (options) => sweep([sod(8), sod(8)], options)],
    ['readCase', ({ backend, ...options }) => readCase(copyOf('examples/sod'), options)],
  ])('%s refuses an unknown one', async (name, call) => {
    await expect(async () => call({ backend: 'cpu', onwarning: 1 })).rejects.toThrow(
      `${name}: unknown option "onwarning". Did you mean "onWarning"?`,
    );
  });

  test('are refused in the wrong shape', async () => {
    await expect(run(sod(8), 'cpu')).rejects.toThrow('the options of run: must be an object, not "cpu".');
    await expect(run(sod(8), { onOutput: 'out' })).rejects.toThrow('onOutput: must be a function');
    await expect(sweep(sod(8))).rejects.toThrow('cases: must be a list');
    await expect(quantify(defineCase(LINE), null)).rejects.toThrow('the options of quantify');
  });
});
