import { describe, expect, test } from 'vitest';
import { GAS } from '../../bench/validation/gas.js';
import { PLASMA } from '../../bench/validation/plasma.js';
import { WATER } from '../../bench/validation/water.js';
import { BOTH, CPU, mean, variable } from '../support/cases.js';
import { least, pressuresOf, solved } from '../support/modules.js';
import { SLOW } from '../support/tags.js';

describe.each(BOTH)('with default settings on the $backend', (options) => {
  test.each(Object.entries({ ...GAS, ...PLASMA, ...WATER }))(
    '%s',
    SLOW,
    async (name, { problem, measure, most }) => {
      const solve = (changes) => solved({ ...problem, ...changes }, options);
      const result = await solve({});
      expect(await measure.of({ given: result.given, result, solve })).toBeLessThan(most);
      const first = variable(result, 0);
      if (name in WATER) {
        expect(least(first)).toBeGreaterThanOrEqual(0);
        const before = mean(variable({ ...result, values: result.given.initial }, 0));
        expect(mean(first) / before).toBeCloseTo(1, options === CPU ? 12 : 5);
      } else expect(Math.min(least(first), least(pressuresOf(result)))).toBeGreaterThan(0);
    },
  );
});
