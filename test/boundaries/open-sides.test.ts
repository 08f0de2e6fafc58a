import { describe, expect, test } from 'vitest';
import { BOTH, CPU, distance, GAMMA, largest, variable } from '../support/cases.js';
import { box, pressuresOf, solved, sourceOf } from '../support/modules.js';
import { SLOW, slowOnGpu } from '../support/tags.js';

const { exp, sin } = Math;
/** Sound has the speed 1 in it. */
const STILL = { density: 1, pressure: 1 / GAMMA };
const TUBE = { model: 'euler1d', domain: box(1), cells: 100, boundaries: 'non-reflecting' };

const sound = (excess, velocity) => ({ density: 1 + excess, pressure: 1 / GAMMA + excess, velocity });
const echoOf = (result) => largest(pressuresOf(result).map((pressure) => pressure - 1 / GAMMA));

function behindShock(mach, velocity) {
  const density = ((GAMMA + 1) * mach ** 2) / ((GAMMA - 1) * mach ** 2 + 2);
  const pressure = (1 + ((2 * GAMMA) / (GAMMA + 1)) * (mach ** 2 - 1)) / GAMMA;
  return { density, pressure, velocity: velocity + mach * (1 - 1 / density) };
}

/** What is left of a vortex of radius 0.15 when it has drifted from near the side to far beyond it, as a part of its dip. */
async function vortexEcho(mach, swirl, change, options) {
  function vortex(x, y) {
    const turning = (swirl / 0.15) * exp(0.5 - (x * x + y * y) / (2 * 0.15 ** 2));
    const temperature = 1 - 0.2 * (turning * 0.15) ** 2;
    const velocity = [mach - turning * y, turning * x];
    return { density: temperature ** 2.5, velocity, pressure: temperature ** 3.5 / GAMMA };
  }
  const errors = [];
  function onOutput(output) {
    const [xs, ys] = output.grid;
    const exact = [...ys].flatMap((y) => [...xs].map((x) => vortex(x - mach * output.time, y).pressure));
    errors.push(distance(pressuresOf(output), exact));
  }
  const problem = { model: 'euler2d', domain: box(2, -0.7, 0.7), cells: 70, initial: vortex, outputs: 20 };
  await solved(
    { ...problem, boundaries: 'non-reflecting', end: 1.2 / mach, ...change },
    { ...options, onOutput },
  );
  return largest(errors) / (1 / GAMMA - vortex(0, 0).pressure);
}

describe.each(BOTH)('on the $backend', (options) => {
  test('a sound pulse leaves a gas', slowOnGpu(options), async () => {
    const initial = (x) => ({
      density: 1 + 0.01 * exp(-200 * x * x),
      velocity: 0.3,
      pressure: 1 / GAMMA + 0.01 * exp(-200 * x * x),
    });
    const result = await solved(
      { model: 'euler1d', domain: box(1, -1, 1), cells: 200, initial, boundaries: 'non-reflecting', end: 2 },
      options,
    );
    expect(largest(pressuresOf(result).map((pressure) => pressure - 1 / GAMMA)) / 0.005).toBeLessThan(0.005);
  });

  test('a pulse of sound leaves a stream', slowOnGpu(options), async () => {
    const initial = (x) => sound(0.01 * exp(-800 * (x - 0.5) ** 2), 0.3);
    expect(echoOf(await solved({ ...TUBE, cells: 200, initial, end: 1 }, options)) / 0.005).toBeLessThan(
      0.001,
    );
  });

  test.each([
    [0.3, 0.1],
    [0.05, 0.1],
  ])(
    'a vortex leaves at Mach %s with a swirl of %s',
    SLOW,
    async (mach, swirl) => {
      expect(await vortexEcho(mach, swirl, {}, options)).toBeLessThan(0.02);
    },
    300_000,
  );

  test('neither rounding nor a contact ahead of it makes a vortex echo', SLOW, async () => {
    const [radius, swirl] = [0.15, 0.1];
    function initial(x, y) {
      const turning = (swirl / radius) * exp(0.5 - (x * x + y * y) / (2 * radius ** 2));
      const temperature = 1 - 0.2 * (turning * radius) ** 2;
      return {
        density: temperature ** 2.5 + (x > 0.6 && x < 0.7 ? 0.1 : 0),
        velocity: [0.3 - turning * y, turning * x],
        pressure: temperature ** 3.5 / GAMMA,
      };
    }
    const result = await solved(
      { model: 'euler2d', domain: box(2, -1, 1), cells: 80, initial, boundaries: 'non-reflecting', end: 5.5 },
      options,
    );
    const dip = 1 / GAMMA - initial(0, 0).pressure;
    expect(largest(pressuresOf(result).map((pressure) => pressure - 1 / GAMMA)) / dip).toBeLessThan(0.01);
  });
});

test.each([
  [1.3, 0],
  [1.9, 0],
  [10, 0],
  [1.3, 0.3],
  [5, -3],
])('a shock at Mach %s leaves gas with the velocity %s at the right pressure', async (mach, velocity) => {
  const behind = behindShock(mach, velocity);
  const initial = (x) => (x < 0.5 ? behind : { ...STILL, velocity });
  const result = await solved({ ...TUBE, initial, end: 2 / (mach + velocity) });
  expect(Math.abs(pressuresOf(result)[97] / behind.pressure - 1)).toBeLessThan(0.01);
});

test('a supersonic stream passes', async () => {
  const stream = { ...STILL, velocity: 2 };
  const initial = (x) => ({ ...stream, density: 1 + x });
  const boundaries = { type: 'non-reflecting', ...stream };
  const result = await solved({ ...TUBE, cells: 30, initial, boundaries, end: 2 });
  expect(distance(variable(result, 0), Array(30).fill(1))).toBeLessThan(1e-8);
});

test.each([
  ['spherical', {}, 1],
  ['spherical', { implicit: 'all', tolerance: 1e-6 }, 1],
  ['cylindrical', {}, 340],
])('a %s wave leaves with %o, where sound has the speed %s', async (symmetry, change, speed) => {
  function initial(r) {
    const { density, pressure } = sound(1e-3 * exp(-((r / 0.15) ** 2)), 0);
    return { density, pressure: pressure * speed ** 2 };
  }
  const problem = { ...TUBE, symmetry, initial, end: 2 / speed, boundaries: { right: 'non-reflecting' } };
  const near = await solved({ ...problem, ...change, cells: 50 });
  const far = await solved({ ...problem, cells: 100, domain: box(1, 0, 2) });
  expect(distance(pressuresOf(near), pressuresOf(far)) / (1e-3 * speed ** 2)).toBeLessThan(0.005);
});

test('a cylindrical wave leaves a square', async () => {
  const initial = (x, y) => sound(1e-3 * exp(-(x * x + y * y) / 0.15 ** 2), [0, 0]);
  const quarter = (side) =>
    solved({
      model: 'euler2d',
      domain: box(2, 0, side),
      cells: 25 * side,
      initial,
      boundaries: { left: 'symmetry', bottom: 'symmetry', all: 'non-reflecting' },
      end: 2,
    });
  const far = pressuresOf(await quarter(2)).filter((_, point) => point % 50 < 25);
  expect(distance(pressuresOf(await quarter(1)), far) / 1e-3).toBeLessThan(0.005);
});

test.each([
  [[0.002, 0], 'weno5'],
  [[0.02, 0], 'crweno5'],
  [[0.3, 0], 'upw5'],
  [[0.7, 0.6], 'upw5'],
  [[1.5, 0.3], 'upw5'],
])('noise dies down in the stream %o with %s', async (velocity, scheme) => {
  const noise = (x, y) => 1e-4 * sin(12345 * x * x + 777 * y + 9999 * x * y);
  const result = await solved({
    model: 'euler2d',
    domain: box(2, -1, 1),
    cells: 16,
    scheme,
    initial: (x, y) => ({
      ...STILL,
      velocity: [velocity[0] + noise(x + 1, y), velocity[1] + noise(x, y + 1)],
    }),
    boundaries: { type: 'non-reflecting', ...STILL, velocity },
    end: 80,
  });
  expect(largest(variable(result, 2).map((momentum) => momentum - velocity[1]))).toBeLessThan(3e-5);
});

test.each([0, 1])('the open end of a duct that starts at %s of its flow keeps its pressure', async (part) => {
  const profile = (y) => 1.2 * y * (1 - y);
  const result = await solved({
    model: 'navierstokes2d',
    physics: { Re: 20, Minf: 0.2 },
    domain: box(2),
    cells: 12,
    initial: (_, y) => ({ ...STILL, velocity: [part * profile(y), 0] }),
    boundaries: {
      left: { type: 'subsonic-inflow', density: 1, velocity: ({ y }) => [profile(y), 0] },
      right: 'non-reflecting',
      y: 'noslip-wall',
    },
    end: 45,
  });
  const drop = 2.4 * (0.2 / 20);
  expect(Math.abs(pressuresOf(result)[6 * 12 + 11] - 1 / GAMMA)).toBeLessThan(0.05 * drop);
});

test('an outlet holds its pressure against friction and heating', async () => {
  const result = await solved({
    ...TUBE,
    cells: 20,
    wgsl: sourceOf('0.0, -0.05 * u[1], 0.1'),
    initial: () => ({ ...STILL, velocity: 0.3 }),
    boundaries: { left: { type: 'subsonic-inflow', density: 1, velocity: 0.3 }, right: 'non-reflecting' },
    end: 40,
  });
  expect(pressuresOf(result)[19] * GAMMA).toBeCloseTo(1, 2);
});

test('a side along which a shock would run is refused', async () => {
  const initial = (x) => (x < 0.5 ? { density: 1, pressure: 1 } : { density: 0.125, pressure: 0.1 });
  const problem = { ...TUBE, model: 'euler2d', domain: box(2), cells: 10, initial, end: 1 };
  await expect(solved(problem, CPU)).rejects.toThrow(/initial pressure jumps along this side, at x = 0.55/);
});

test.each([1e-3, 1e3])('a sponge absorbs a wave that has the speed %s', async (speed) => {
  const result = await solved({
    model: 'linear-advection-diffusion-reaction',
    physics: { advection: speed },
    domain: box(1),
    cells: 100,
    initial: (x) => exp(-400 * (x - 0.25) ** 2),
    boundaries: {
      left: 'periodic',
      right: ['periodic', { type: 'sponge', values: 0, extent: [[0.5, 0.8]] }],
    },
    end: 1 / speed,
  });
  expect(largest(result.values) / exp(-5)).toBeCloseTo(1, 1);
});
