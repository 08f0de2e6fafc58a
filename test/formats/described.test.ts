import { describe, expect, test } from 'vitest';
import { forEachIndex, times } from '../../src/arrays.js';
import { type Described, quantitiesOf, quantityOf } from '../../src/formats/described.js';
import type { Medium } from '../../src/physics/fluids/fluid.js';

type At<T> = (...x: number[]) => T;

const GAS = { family: 'gas', gamma: 1.4 };
const stretched = (count: number): Float64Array => Float64Array.from(times(count, (i) => 0.1 * 1.3 ** i));

function sample(grid: readonly Float64Array[], at: At<number | number[]>): Float64Array {
  const values: number[] = [];
  const size = grid.map((x) => x.length);
  forEachIndex(size, (index) => values.push(...[at(...index.map((i, axis) => grid[axis][i]))].flat()));
  return Float64Array.from(values);
}

/** A gas of uneven density with some velocity. */
function flow(ndims: number, velocity: At<number[]>, medium: Medium = GAS): Described {
  const grid = times(ndims, (axis) => stretched(9 - axis));
  const values = sample(grid, (...x) => [1 + x[0], ...velocity(...x).map((u) => u * (1 + x[0])), 50]);
  const variables = ['density', ...times(ndims, (axis) => `momentum_${'xyz'[axis]}`), 'energy'];
  return { grid, nvars: ndims + 2, values, variables, medium };
}

function expectField(data: Described, name: string, exact: At<number>): void {
  const wanted = [...sample(data.grid, exact)].map((value) => expect.closeTo(value, 10));
  expect([...quantityOf(data, name)], name).toEqual(wanted);
}

describe('derived fields are exact for a quadratic velocity on a stretched grid', () => {
  test('in the plane', () => {
    const data = flow(2, (x, y) => [x * y + y * y, 3 * x * x - y]);
    expectField(data, 'vorticity', (x, y) => 5 * x - 2 * y);
    expectField(data, 'divergence', (_, y) => y - 1);
    expectField(data, 'q_criterion', (x, y) => -(y * y + 1) / 2 - 6 * x * (x + 2 * y));
  });

  test('in space', () => {
    const data = flow(3, (x, y, z) => [y * z, 2 * z + x * x, 5 * x]);
    expectField(data, 'vorticity_x', () => -2);
    expectField(data, 'vorticity_y', (_, y) => y - 5);
    expectField(data, 'vorticity_z', (x, _, z) => 2 * x - z);
    expectField(data, 'vorticity', (x, y, z) => Math.hypot(2, y - 5, 2 * x - z));
    expectField(data, 'q_criterion', (x, y, z) => -2 * x * z - 5 * y);
  });

  test("about an axis, within Hill's vortex", () => {
    const data = flow(2, (r, z) => [r * z, 1 - 2 * r * r - z * z], { ...GAS, symmetry: 'cylindrical' });
    expectField(data, 'divergence', () => 0);
    expectField(data, 'vorticity', (r) => 5 * r);
    expectField(data, 'q_criterion', (r, z) => 4 * r * r - 3 * z * z);
  });

  test('about a centre', () => {
    expectField(
      flow(1, (r) => [r * r], { ...GAS, symmetry: 'spherical' }),
      'divergence',
      (r) => 4 * r,
    );
  });

  test('next to a body, whatever lies within it', () => {
    const isSolid: At<boolean> = (x, y) => x > 0.2 && x < 0.3 && y > 0.2 && y < 0.3;
    const data = flow(2, (x, y) => (isSolid(x, y) ? [99, -99] : [y * y, 3 * x * x]));
    const iblank = sample(data.grid, (x, y) => Number(!isSolid(x, y)));
    expect(iblank).toContain(0);
    expectField({ ...data, iblank }, 'vorticity', (x, y) => (isSolid(x, y) ? 0 : 6 * x - 2 * y));
  });
});

describe('water with a shore', () => {
  const grid = [stretched(9)];
  const depth = (x: number): number => Math.max(0, 0.4 - x);
  const data: Described = {
    grid,
    nvars: 2,
    values: sample(grid, (x) => [depth(x), depth(x) * x * x]),
    variables: ['depth', 'discharge_x'],
    medium: { family: 'shallow-water' },
    fields: { topography: grid[0] },
  };

  test('has a surface, and no difference reaches the dry land', () => {
    expectField(data, 'surface', (x) => Math.max(0.4, x));
    expectField(data, 'divergence', (x) => (x < 0.4 ? 2 * x : 0));
  });

  test('lists its names, and suggests one for a misspelling', () => {
    const names = 'depth discharge_x velocity_x speed divergence surface topography';
    expect(quantitiesOf(data)).toEqual(names.split(' '));
    expect(() => quantityOf(data, 'surfase')).toThrow('Did you mean "surface"?');
  });
});
