import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { BOTH, CPU, cells, distance, faces, GPU, makeCase } from '../support/cases.js';

test.each([
  [CPU, false],
  [CPU, true],
  [GPU, false],
])('Landau damping at k = 0.5 has the rate 0.1533 (%j, log form %s)', async (options, use_log_form) => {
  const grid = [cells(32, 0, 4 * Math.PI), cells(128, -6, 6)];
  const density = (x, v) => ((1 + 0.01 * Math.cos(x / 2)) * Math.exp((-v * v) / 2)) / Math.sqrt(2 * Math.PI);
  const given = makeCase({
    model: 'vlasov',
    grid,
    end: 24,
    steps: 600,
    physics: { self_consistent_electric_field: true, use_log_form },
    initial: (x, v) => (use_log_form ? Math.log(density(x, v)) : density(x, v)),
    boundary: [
      ...faces('periodic', 2).slice(0, 2),
      ...faces('extrapolate-polynomial', 2, { degree: use_log_form ? 2 : 0 }).slice(2),
    ],
    solver: { hyp_space_scheme: 'upw5', file_op_iter: 1 },
  });
  const history = [];
  await run(given, {
    ...options,
    onOutput: ({ time, fields }) => history.push([time, Math.hypot(...fields.efield.values)]),
  });
  const peaks = history.filter(
    ([time, size], i) => time > 4 && size > history[i - 1][1] && size > history[i + 1]?.[1],
  );
  const [[first, early], [last, late]] = [peaks[0], peaks.at(-1)];
  expect(Math.abs(Math.log(early / late) / (last - first) / 0.1533 - 1)).toBeLessThan(0.02);
  expect((Math.PI * (peaks.length - 1)) / (last - first)).toBeCloseTo(1.4156, 1.5);
});

test("the field and the potential solve Poisson's equation, on more points than one segment sums", async () => {
  const given = makeCase({
    model: 'vlasov',
    grid: [cells(75, 0, 3), cells(130, -1, 1)],
    physics: { self_consistent_electric_field: true },
    initial: (x) => 1 + 0.5 * Math.cos(2 * Math.PI * x),
    end: 1,
    steps: 1,
    solver: { n_iter: 0 },
  });
  const { efield, potential } = (await run(given, CPU)).fields;
  given.grid[0].forEach((x, i) => {
    expect(efield.values[i]).toBeCloseTo(Math.sin(2 * Math.PI * x) / (2 * Math.PI), 13);
    expect(potential.values[i]).toBeCloseTo(Math.cos(2 * Math.PI * x) / (2 * Math.PI) ** 2, 13);
  });
});

test.each(BOTH)('on the $backend, a period near 2 pi counts as 2 pi only to match HyPar', async (options) => {
  const k = 1 - 8e-6;
  for (const [match_hypar, amplitude] of [
    [true, 1],
    [false, 1 / k],
  ]) {
    const given = makeCase({
      model: 'vlasov',
      grid: [cells(16, 0, (2 * Math.PI) / k), cells(8, -1, 1)],
      physics: { self_consistent_electric_field: true },
      initial: (x) => 1 + 0.5 * Math.cos(k * x),
      end: 1,
      steps: 1,
      solver: { n_iter: 0, match_hypar },
    });
    const { efield } = (await run(given, options)).fields;
    const exact = given.grid[0].map((x) => amplitude * Math.sin(k * x));
    expect(distance(efield.values, exact)).toBeLessThan(options === CPU ? 1e-14 : 1e-6);
  }
});
