import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readings } from '../../src/physics/fluids/measures.js';
import { conserving } from '../../src/physics/fluids/primitives.js';

test.each([
  ['gas', { density: 2, velocity: [3, -1], pressure: 5 }, [2, 6, -2, 10 + 10]],
  ['mhd', { density: 2, velocity: 3, magnetic: [0, 1, 2], pressure: 5 }, [2, 6, 0, 0, 0, 1, 2, 10 + 9 + 2.5]],
  ['shallow-water', { depth: 2, velocity: [3, -1] }, [2, 6, -2]],
])('a state of the family %s has its conserved variables', (family, state, expected) => {
  expect(conserving({ family, gamma: 1.5 }, 2)(state)).toEqual(expected);
});

test('the pressure, the Mach number and the magnetic pressure of a state are those that it was made from', () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  const vector = fc.array(number(-3, 3), { minLength: 3, maxLength: 3 });
  const states = fc.record({ density: number(0.1, 9), pressure: number(0.1, 9), velocity: vector });
  const holds = fc.property(
    fc.constantFrom('gas', 'mhd'),
    number(1.1, 3),
    states,
    vector,
    (family, gamma, state, field) => {
      const magnetic = family === 'mhd' ? field : undefined;
      const u = conserving({ family, gamma }, 3)({ ...state, magnetic });
      const read = (name) => readings([], { family, gamma }, 3).get(name)(u);
      expect(read('pressure')).toBeCloseTo(state.pressure, 11);
      expect(read('mach')).toBeCloseTo(
        Math.hypot(...state.velocity) / Math.sqrt((gamma * state.pressure) / state.density),
        9,
      );
      if (magnetic) expect(read('magnetic_pressure')).toBeCloseTo(Math.hypot(...magnetic) ** 2 / 2, 12);
    },
  );
  fc.assert(holds, { seed: 1, numRuns: 100 });
});
