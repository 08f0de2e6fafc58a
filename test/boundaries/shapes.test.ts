import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stlText } from '../../src/formats/stl/stl.js';
import { surfaceOf } from '../../src/geometry/surface.js';
import { defineCase, run, stl } from '../../src/index.js';
import { BOTH, CPU, distance, largest, runWithWarnings, variable } from '../support/cases.js';
import { scratch } from '../support/folders.js';
import { box, solved } from '../support/modules.js';
import { slowOnGpu } from '../support/tags.js';

const STREAM = { density: 1.4, velocity: [2, 0], pressure: 1 };
const TUNNEL = {
  model: 'euler2d',
  domain: box(2),
  cells: 20,
  initial: () => STREAM,
  boundaries: { left: { type: 'supersonic-inflow', ...STREAM }, right: 'extrapolate', y: 'slip-wall' },
  end: 0.1,
};
const BLOCK = [
  [0.42, 0.71],
  [0.33, 0.62],
];
const inFluid = (result) =>
  result.values.filter((_, i) => result.fields.iblank.values[Math.floor(i / result.nvars)]);

/** The facets of the unit cube. */
const CUBE = [0, 1, 2].flatMap((axis) =>
  [0, 1].flatMap((side) => {
    const corner = (u, v) => [0, 1, 2].map((k) => [side, u, v][(k - axis + 3) % 3]);
    const ring = [corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1)];
    const [a, b, c, d] = side ? ring : ring.reverse();
    return [a, b, c, a, c, d].flat();
  }),
);

describe.each(BOTH)('on the $backend', (options) => {
  test.each([
    ['slip', 'slip-wall', {}],
    ['noslip', 'noslip-wall', { Re: 50 }],
  ])(
    'a %s box along the grid is the same as a side of the domain',
    slowOnGpu(options),
    async (wall, type, physics) => {
      const initial = (x, y) => ({
        density: 1,
        velocity: [0.3, 0.5 * Math.sin(2 * Math.PI * y)],
        pressure: 1 + x,
      });
      const room = { ...TUNNEL, model: 'navierstokes2d', physics, initial, dt: 0.005 };
      const walled = await solved(
        {
          ...room,
          domain: [
            [0, 0.7],
            [0, 1],
          ],
          cells: 14,
          boundaries: { x: type, y: 'periodic' },
        },
        options,
      );
      const filled = await solved(
        {
          ...room,
          boundaries: { x: type, y: 'periodic' },
          body: {
            box: [
              [0.7, 1],
              [0, 1],
            ],
            wall,
          },
        },
        options,
      );
      expect(distance(inFluid(filled), walled.values)).toBeLessThan(options === CPU ? 1e-9 : 1e-5);
    },
  );
});

test('a box, its polygon, its distance, its two halves and its STL file are one body', async () => {
  const [[x0, x1], [y0, y1]] = BLOCK;
  const path = join(scratch(), 'cube.stl');
  writeFileSync(path, [...stlText(surfaceOf({ vertices: CUBE }))].join(''));
  const bodies = [
    {
      polygon: [
        [x0, y0],
        [x0, y1],
        [x1, y1],
        [x1, y0],
        [x0, y0],
      ],
    },
    { distance: (x, y) => 7 * Math.max(x0 - x, x - x1, y0 - y, y - y1) },
    stl(path, { scale: 0.29, offset: [x0, y0] }),
  ];
  const first = await solved({ ...TUNNEL, body: { box: BLOCK } });
  expect(first.fields.wall_distance.values[9 * 20 + 7]).toBeCloseTo(0.045, 12);
  for (const body of bodies)
    expect(distance(inFluid(await solved({ ...TUNNEL, body })), inFluid(first))).toBeLessThan(1e-7);
  const halves = await solved({
    ...TUNNEL,
    body: [
      {
        box: [
          [x0, x1],
          [y0, 0.5],
        ],
      },
      {
        box: [
          [x0, x1],
          [0.5, y1],
        ],
      },
    ],
  });
  expect(distance(inFluid(halves), inFluid(first)) / largest(inFluid(first))).toBeLessThan(0.05);
});

test('an inviscid stream slides along a tilted wall unchanged', async () => {
  const stream = { ...STREAM, velocity: [2, 0.6] };
  const body = { distance: (x, y) => y - 0.2 - 0.3 * x };
  const result = await solved({
    ...TUNNEL,
    initial: () => stream,
    boundaries: { type: 'dirichlet', ...stream },
    body,
    end: 0.5,
  });
  expect(distance(inFluid(result), inFluid({ ...result, values: result.given.initial }))).toBeLessThan(1e-9);
});

test.each([
  ['a circle', { body: { circle: { centre: [0.5, 0.5], radius: 0.3 } } }, Math.PI * 0.09],
  [
    'a sphere in r and z',
    { body: { sphere: { centre: [0, 0.5], radius: 0.3 } }, symmetry: 'cylindrical' },
    0.036 * Math.PI,
  ],
])("a layered gas stays at rest round %s, and lifts it by Archimedes' force", async (_, change, volume) => {
  let force = {};
  const still = (_, y) => ({ density: Math.exp(-0.1 * y), pressure: Math.exp(-0.1 * y) });
  const problem = {
    ...TUNNEL,
    model: 'navierstokes2d',
    cells: 40,
    physics: { gravity: [0, 0.1] },
    initial: still,
    boundaries: 'slip-wall',
  };
  const callbacks = [{ reportEvery: 1, onReport: ({ history }) => (force = history) }];
  const result = await run(defineCase({ ...problem, ...change, history: ['force'] })(), {
    ...CPU,
    callbacks,
  });
  expect(largest(variable(result, 2))).toBeLessThan(1e-14);
  expect(force.force_x ?? 0).toBeCloseTo(0, 12);
  expect(Math.abs(force.force_y / (0.1 * Math.exp(-0.05) * volume) - 1)).toBeLessThan(0.02);
});

test('on three axes, a circle is a cylinder with the flow that it has on two', async () => {
  const flat = {
    ...TUNNEL,
    model: 'navierstokes2d',
    body: { circle: { centre: [0.5, 0.52], radius: 0.2 } },
    dt: 0.002,
    scheme: 'muscl2',
    positivity: false,
    end: 0.05,
  };
  const stream = { ...STREAM, velocity: [2, 0, 0] };
  const boundaries = { ...TUNNEL.boundaries, left: { type: 'supersonic-inflow', ...stream }, z: 'periodic' };
  const deep = await solved({ ...flat, model: 'navierstokes3d', domain: [...box(2), [0, 0.1]], boundaries });
  expect(distance(variable(await solved(flat), 0), variable(deep, 0))).toBeLessThan(1e-9);
});

test('a body that is one point thick gives a warning', async () => {
  const { warnings } = await runWithWarnings(
    defineCase({
      ...TUNNEL,
      body: {
        box: [
          [0.5, 0.55],
          [0.3, 0.7],
        ],
      },
      end: 1e-3,
    })(),
  );
  expect(warnings.join()).toMatch(/only one point thick/);
});

test.each([
  [{ body: { circle: { centre: [5, 5], radius: 1 } } }, /body: covers no grid point/],
  [
    { body: [{ box: BLOCK }, { circle: { centre: [0.5, 0.5], raduis: 1 } }] },
    /body\[1\]: a circle has no "raduis". Did you mean "radius"/,
  ],
  [{ body: { cirle: { radius: 1 } } }, /Did you mean "circle"/],
  [
    {
      body: {
        polygon: [
          [0, 0],
          [1, 1],
          [1, 0],
          [0, 1],
        ],
      },
    },
    /edges from \(0, 0\) and from \(1, 0\) cross/,
  ],
  [{ body: { box: [0, 1] } }, /a box needs an increasing range for each of 2 axes/],
  [{ body: { distance: () => -1 } }, /covers every grid point/],
  [{ body: { distance: (x) => Math.sqrt(x - 0.5) } }, /distance gives NaN at \(0.025, 0.025\)/],
  [{ body: { box: BLOCK, wall: 'slippery' } }, /unknown wall "slippery"/],
  [{ body: { vertices: CUBE.map((x) => x + 1) } }, /between z = 1 and 2, but two axes cut them at z = 0/],
  [{ body: 'wing.stl' }, /write body: stl\('wing.stl'\)/],
  [{ solver: { immersed_body: 'wing.stl' } }, /In a module, write body: stl/],
  [{ history: ['force'] }, /history: force needs a body/],
  [{ body: { box: BLOCK }, probes: [[0.5, 0.5]] }, /probe at \(0.5, 0.5\) is inside the body/],
  [{ body: { box: BLOCK }, physics: { ib_wall_type: ['isothermal', 2] } }, /conducts no heat/],
])('%o is refused', async (change, message) => {
  await expect((async () => solved({ ...TUNNEL, ...change }))()).rejects.toThrow(message);
});

/** The last row of a problem's history. */
async function finalOf(problem) {
  let last = {};
  const callbacks = [{ reportEvery: 1, onReport: ({ history }) => (last = history) }];
  await run(defineCase({ outputs: 1, ...problem })(), { ...CPU, callbacks });
  return last;
}

describe('between periodic sides', () => {
  const PERIODIC = {
    ...TUNNEL,
    scheme: 'muscl2',
    riemann: 'hllc',
    boundaries: 'periodic',
    history: ['force', 'density'],
  };

  test.each([
    [
      'a box',
      (x) => ({
        box: [
          [x, x + 0.3],
          [0.3, 0.6],
        ],
      }),
      [0.7, 0.85],
    ],
    ['a circle', (x) => ({ circle: { centre: [x + 0.01, 0.51], radius: 0.22 } }), [0.05]],
  ])('it makes no difference where %s stands', async (_, bodyAt, places) => {
    const middle = await finalOf({ ...PERIODIC, body: bodyAt(0.4) });
    for (const x of places) {
      const moved = await finalOf({ ...PERIODIC, body: bodyAt(x) });
      for (const name of ['density', 'force_x']) expect(moved[name] / middle[name]).toBeCloseTo(1, 6);
    }
  });

  test('a distance must repeat', async () => {
    await expect(finalOf({ ...PERIODIC, body: { distance: (x) => x - 0.2 } })).rejects.toThrow(
      /not the same on the two periodic sides of axis x/,
    );
  });
});

test.each([32, 48])('a cylinder can rest on the floor of %i cells', async (cells) => {
  const { max_speed } = await finalOf({
    ...TUNNEL,
    cells,
    body: { circle: { centre: [0.5, 0.2], radius: 0.2 } },
    initial: () => ({ ...STREAM, velocity: [0.2, 0] }),
    boundaries: { x: 'non-reflecting', y: 'slip-wall' },
    history: ['max_speed'],
    end: 0.5,
  });
  expect(max_speed).toBeLessThan(0.6);
});

test.each([{ riemann: 'hllc' }, {}])('the facets of a cube feel no side force, with %o', async (change) => {
  const { force_x, force_y, force_z } = await finalOf({
    model: 'navierstokes3d',
    domain: box(3, -1, 2),
    cells: 12,
    body: { vertices: CUBE, wall: 'slip' },
    initial: () => ({ ...STREAM, velocity: [0.3, 0, 0] }),
    scheme: 'muscl2',
    history: ['force'],
    end: 0.3,
    ...change,
  });
  expect(Math.hypot(force_y, force_z) / force_x).toBeLessThan(1e-9);
});
