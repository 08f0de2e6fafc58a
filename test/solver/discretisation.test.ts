import { describe, expect, test } from 'vitest';
import { buffersOf } from '../../src/backends/backend.js';
import { usesOf } from '../../src/compiler/uses.js';
import { TERM_OF, TERMS, WHOLE } from '../../src/spec/time/parts.js';
import { flowPast, sphere } from '../support/bodies.js';
import { ADR, BOTH, CPU, cells, distance, faces, largest, makeCase, swirl, wave } from '../support/cases.js';
import { operatorsOf } from '../support/operators.js';
import { slowOnGpu } from '../support/tags.js';

const BY_TERM = TERMS.map((term) => WHOLE.filter((part) => TERM_OF[part] === term));
const twoStage = { par_space_type: 'nonconservative-2stage', par_space_scheme: '4' };
const sponge = {
  type: 'sponge',
  axis: 0,
  side: 'low',
  extent: [
    [0.5, 1],
    [0, 1],
  ],
  values: [0.3],
};
const CASES = {
  'a viscous gas under gravity': swirl([10, 9], {
    boundary: 'slip-wall',
    physics: { Re: 20, gravity: [0, 0.1], upwinding: 'rusanov' },
    solver: twoStage,
  }),
  'the same under the positivity limiter': swirl([10, 9], {
    physics: { Re: 20, gravity: [0, 0.1] },
    boundary: 'slip-wall',
    steps: 500,
    solver: { ...twoStage, match_hypar: false },
  }),
  "a compact scheme, a sponge and HyPar's stale ghost points": makeCase({
    model: ADR,
    grid: [cells(12), cells(11)],
    initial: (x, y) => wave(x) * wave(y + 0.1),
    physics: { advection: [1, 0.5], diffusion: [0.1, 0.2] },
    boundary: [...faces('periodic', 2), sponge],
    solver: { ...twoStage, hyp_space_scheme: 'crweno5' },
    end: 1,
    steps: 100,
  }),
  'a body that is still appearing': flowPast(sphere(0.9, 1), {
    grid: [10, 9, 9].map((n) => cells(n, -2, 2)),
    physics: { ib_ramp_time: 1 },
  }),
  'a self-consistent field': makeCase({
    model: 'vlasov',
    grid: [cells(12), cells(10, -1, 1)],
    initial: (x, v) => 2 + wave(x) * Math.cos(v),
    physics: { self_consistent_electric_field: true },
    end: 1,
    steps: 100,
  }),
};

describe.each(BOTH)('on the $backend, the right-hand side', (options) => {
  const rounding = options === CPU ? 1e-12 : 1e-4;

  test('has the exact value of each term', async () => {
    const k = 2 * Math.PI;
    const given = makeCase({
      model: ADR,
      grid: [cells(64)],
      initial: wave,
      physics: { advection: 2, diffusion: 0.1, reaction: -3 },
      solver: { hyp_space_scheme: 'upw5', par_space_scheme: '4' },
      end: 1,
      steps: 1e4,
    });
    const built = await operatorsOf(given, BY_TERM, options);
    const exact = [(x) => -2 * k * Math.cos(k * x), (x) => -0.1 * k * k * wave(x), (x) => -3 * wave(x)];
    for (const [i, term] of TERMS.entries()) {
      expect(distance(await built.evaluate(i), given.grid[0].map(exact[i])), term).toBeLessThan(2e-4);
      expect(built.operators[i].terms).toEqual([term]);
    }
  });

  test.each(Object.entries(CASES))(
    'of %s is the sum of its terms, with no side effects',
    slowOnGpu(options),
    async (_, given) => {
      const built = await operatorsOf(given, [WHOLE, ...BY_TERM], options);
      const { space, kernels, evaluate } = built;
      const before = await built.inputValues();
      const whole = await evaluate(0);
      const parts = [await evaluate(1), await evaluate(2), await evaluate(3)];
      const total = whole.map((_, i) => parts[0][i] + parts[1][i] + parts[2][i]);
      expect(largest(whole)).toBeGreaterThan(0.05);
      expect(distance(total, whole)).toBeLessThan(rounding * largest(whole));
      expect(await built.inputValues()).toEqual(before);

      built.set(before.map((value, i) => value * (1 + 0.01 * Math.sin(i))));
      expect(distance(await evaluate(0), whole)).toBeGreaterThan(1e-3);
      built.set(before);
      expect(await evaluate(0)).toEqual(whole);

      expect(buffersOf(kernels)).not.toContain(space.state.buffer);
      const written = kernels.flatMap(usesOf).filter((use) => use.written);
      const kept = [...space.persistent.values()].map(({ field }) => field.buffer);
      expect(written.filter(({ access }) => kept.includes(access.buffer))).toEqual([]);
    },
  );
});
