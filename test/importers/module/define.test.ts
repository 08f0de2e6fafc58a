import { expect, test } from 'vitest';
import { defineCase } from '../../../src/index.js';

const BOX = {
  model: 'navierstokes2d',
  domain: [
    [0, 2],
    [0, 1],
  ],
  cells: 8,
  initial: () => ({ density: 2, velocity: [3, 0], pressure: 4 }),
  end: 1,
};

test('cells are square, points lie at their centres, and primitive variables become conserved ones', () => {
  const { grid, initial } = defineCase({ ...BOX, physics: { gamma: 3 } })();
  expect([grid[0].length, ...grid[1]]).toEqual([8, 0.125, 0.375, 0.625, 0.875]);
  expect([...initial.slice(0, 4)]).toEqual([2, 6, 0, 11]);
});

test('a face goes before its axis, and that before all', () => {
  const { boundaries } = defineCase({
    ...BOX,
    boundaries: { left: 'mine', x: 'extrapolate', all: 'slip-wall' },
  })();
  expect(boundaries.map(({ type, name }) => name ?? type)).toEqual([
    'mine',
    'extrapolate',
    'slip-wall',
    'slip-wall',
  ]);
});

test('settings replace parameters, entries and keywords', () => {
  const define = defineCase({ length: 1 }, ({ length }) => ({
    ...BOX,
    end: length,
    cfl: 0.5,
    physics: { Re: 5 },
  }));
  const { solver, physics } = define({ length: 3, dt: 0.07, 'physics.Pr': 1 });
  expect([solver.cfl, solver.dt, solver.n_iter, physics]).toEqual([undefined, 0.06, 50, { Re: 5, Pr: 1 }]);
  expect(() => define({ lenght: 2 })).toThrow('unknown setting "lenght". Did you mean "length"?');
  expect(() => define({ length: 'long' })).toThrow('length: must be a number, not "long".');
});

test.each([
  [{ boundary: 'periodic' }, 'unknown entry "boundary". Did you mean "boundaries"?'],
  [{ boundaries: { front: 'periodic' } }, 'unknown side "front"'],
  [{ domain: [0, 1] }, 'domain: must give an increasing range'],
  [{ cells: [4] }, 'cells: needs one number, or one for each of 2 axes.'],
  [{ cells: 1e6 }, 'the number of values on the grid must be at most'],
  [{ initial: () => ({ density: 1 }) }, 'initial: a state needs density and pressure'],
  [{ initial: () => {} }, 'initial: gives undefined'],
  [{ initial: (x) => (x < 1 ? [1, 0, 0, 1] : 1) }, 'gives 4 values at one point, and 1 at another'],
  [{ end: undefined }, 'end: the end time'],
  [{ dt: 1, cfl: 1 }, 'give dt or cfl, not both'],
])('%j is refused', (change, message) => {
  expect(defineCase({ ...BOX, ...change })).toThrow(message);
});
