import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { expect, test } from 'vitest';
import { defineCase, wgsl } from '../../src/index.js';
import { flowPast, sphere } from '../support/bodies.js';
import { ADR, cells, faces, makeCase, sample, sod, swirl, wave } from '../support/cases.js';
import { ROOT, scratch } from '../support/folders.js';
import { MPICH, OPEN_MPI, onRanks } from '../support/launchers.js';

const PLANE = [19, 17];
const VISCOUS = {
  par_space_type: 'nonconservative-2stage',
  par_space_scheme: '4',
  hyp_space_scheme: 'muscl2',
};
const viscous = (size, solver, rest) =>
  swirl(size, { physics: { Re: 20 }, solver: { ...VISCOUS, ...solver }, ...rest });
const bump = (x, y) => 1 + (wave(x) * wave(y + x)) / 3;
const scalar = (changes) =>
  makeCase({
    model: ADR,
    grid: PLANE.map((n) => cells(n).map((x) => x + wave(x) / 40)),
    initial: bump,
    exact: bump,
    end: 0.01,
    steps: 4,
    ...changes,
  });
const heated = {
  type: 'thermal-noslip-wall',
  axis: 1,
  side: 'low',
  data: { times: [0, 0.1], levels: [cells(19, 1, 2), cells(19, 1, 1.5)] },
};
const sponge = {
  type: 'sponge',
  axis: 0,
  side: 'low',
  values: [1, 0, 0, 2.5],
  extent: [
    [2, 5],
    [1, 6],
  ],
};
const inlet = {
  type: 'dirichlet',
  axis: 0,
  side: 'low',
  values: [1, 0, 0, 2.6],
  extent: [
    [0, 0],
    [1, 4],
  ],
};

/** Each must give the same bits on the CPU. */
const magnetised = (method) =>
  defineCase({
    model: 'mhd',
    domain: Array(2).fill([0, 1]),
    cells: PLANE,
    end: 0.03,
    outputs: 1,
    ...method,
    initial: (x, y) => ({
      density: 2 + bump(x, y),
      pressure: 1,
      velocity: [wave(y)],
      magnetic: [0.5, wave(x)],
    }),
    boundaries: { x: 'periodic', y: 'solid-wall' },
  })();

const guarded = (problem) =>
  defineCase({ domain: Array(2).fill([0, 1]), cells: PLANE, outputs: 1, ...problem })();

const CASES = {
  'a fast inflow, whose steps are taken again': guarded({
    model: 'navierstokes2d',
    initial: (x, y) => ({ density: bump(x, y), pressure: 1 }),
    boundaries: {
      left: { type: 'dirichlet', values: { density: 1, velocity: [50], pressure: 1 } },
      all: 'slip-wall',
    },
    physics: { Re: 1000 },
    cfl: 1.4,
    end: 0.02,
  }),
  'water that runs up a shore': guarded({
    model: 'shallow-water-2d',
    fields: { topography: bump },
    initial: (x, y) => ({ depth: Math.max(0, 0.8 + x / 2 - bump(x, y)) }),
    boundaries: { x: 'shallow-water-slip-wall', y: 'periodic' },
    end: 0.3,
  }),
  'a field that threads part of a wall': guarded({
    model: 'mhd',
    initial: (x, y) => ({ density: 1, pressure: bump(x, y), magnetic: [0, Math.max(0, wave(x))] }),
    boundaries: { x: 'periodic', y: 'solid-wall' },
    end: 0.05,
  }),
  'a tube with a CFL number': sod(41, { solver: { cfl: 0.6, conservation_check: true } }),
  'waves in a periodic plane': swirl(PLANE, { solver: { conservation_check: true } }),
  'viscous cross derivatives, as in HyPar': viscous(PLANE, { match_hypar: true }),
  'viscous cross derivatives in a channel': viscous(
    PLANE,
    { match_hypar: false },
    { boundary: [...faces('periodic', 1), ...faces('noslip-wall', 2).slice(2)] },
  ),
  'zones that cover part of a face': viscous(
    PLANE,
    { match_hypar: false },
    { boundary: [...faces('slip-wall', 2).with(2, heated), inlet, sponge] },
  ),
  'a viscous box': viscous([17, 16, 17], {
    match_hypar: false,
    hyp_space_scheme: '1',
    time_scheme_type: '22',
  }),
  'compact components': scalar({ physics: { advection: [1, -2] }, solver: { hyp_space_scheme: 'crweno5' } }),
  'compact waves': sod(43, { solver: { hyp_space_scheme: 'hcweno5' } }),
  'compact diffusion': scalar({
    physics: { diffusion: [0.05, 0.02] },
    solver: { par_space_scheme: 'compact4', time_scheme: 'glm-gee', time_scheme_type: '23' },
  }),
  'stale ghost points': scalar({
    physics: { diffusion: [0.05, 0.02] },
    solver: { ...VISCOUS, match_hypar: true },
  }),
  'an advection field': scalar({
    fields: {
      advection: sample(
        PLANE.map((n) => cells(n)),
        (x, y) => [wave(y), bump(x, y)],
      ),
    },
  }),
  'an immersed body': flowPast(sphere(1.3, 1), {
    physics: { Re: 50 },
    solver: { ...VISCOUS, hyp_space_scheme: '1', match_hypar: false },
  }),
  'a rate of mixed derivatives': defineCase({
    wgsl: wgsl`fn rate(cell: Cell, first: Gradient, second: Hessian) -> State { return State(second[0][1][0] + first[1][0]); }`,
    domain: [
      [0, 1],
      [0, 1],
    ],
    cells: PLANE,
    initial: bump,
    end: 1e-3,
    dt: 1e-4,
    boundaries: { x: 'periodic', y: { type: 'extrapolate-polynomial', degree: 2 } },
  })(),
  'shared smoothness indicators': magnetised({ scheme: 'sd3' }),
  'a staggered scheme': magnetised({ scheme: 'fd2' }),
  'finite volumes of third order': magnetised({ scheme: 'weno3', riemann: 'hlld' }),
  'a plasma': makeCase({
    model: 'vlasov',
    grid: [cells(19, 0, 2 * Math.PI), cells(17, -4, 4)],
    end: 0.2,
    steps: 5,
    initial: (x, v) => (1 + Math.cos(x + 1) / 4) * Math.exp(-v * v),
    physics: { self_consistent_electric_field: true },
  }),
};

function compared(launcher, iproc, backend, names = Object.keys(CASES)) {
  const ranks = iproc[0] * iproc[1];
  const wishFor = ({ length }) => (length === 1 ? [ranks] : [...iproc, 1].slice(0, length));
  const cases = Object.fromEntries(
    names.map((name) => [
      name,
      { ...CASES[name], solver: { ...CASES[name].solver, iproc: wishFor(CASES[name].grid) } },
    ]),
  );
  const file = join(scratch(), 'cases');
  writeFileSync(file, serialize({ cases, backend }));
  const { status, stdout, stderr } = onRanks(launcher, ranks, ROOT, ['test/mpi/compare-splits.mjs', file]);
  expect([status, stderr]).toEqual([0, '']);
  const found = JSON.parse(stdout);
  for (const name of names) {
    expect(found[name].iproc, name).toEqual(cases[name].solver.iproc);
    expect(found[name].change, name).toBeGreaterThan(1e-3);
  }
  return Object.entries(found);
}

test.each([
  [OPEN_MPI, [2, 1]],
  [OPEN_MPI, [1, 3]],
  [OPEN_MPI, [2, 2]],
  [OPEN_MPI, [4, 1]],
  [MPICH, [1, 2]],
])('under %s, the split %j changes no bit on the CPU', (launcher, iproc) => {
  for (const [name, { state, surface, summary }] of compared(launcher, iproc, { backend: 'cpu' })) {
    // The charge is summed along the second axis.
    expect(state, name).toBeLessThanOrEqual(name === 'a plasma' && iproc[1] > 1 ? 1e-14 : 0);
    expect(surface, name).toBe(0);
    expect(summary, name).toBeLessThan(1e-13);
  }
});

test.each([
  [
    'f32',
    [2, 2],
    ['a tube with a CFL number', 'zones that cover part of a face', 'compact components', 'an immersed body'],
  ],
  ['f32', [2, 1], ['a plasma', 'waves in a periodic plane', 'compact waves']],
  ['df64', [1, 2], ['an advection field', 'a plasma']],
])('on the GPU in %s, the split %j does not change the result', (precision, iproc, names) => {
  for (const [name, { state }] of compared(OPEN_MPI, iproc, { precision }, names))
    expect(state, name).toBeLessThan(1e-12);
});
