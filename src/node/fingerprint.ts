/** Tells whether a case is still the one that something stored was made from. */

import { valuesIn } from '../mesh/grid-array.js';
import { asStored } from '../physics/model.js';
import { keywordsOf } from '../setup/checksums.js';
import { type Setup, sampleOf } from '../setup/setup.js';
import { digestOf } from './archive.js';

/** Stored digests hold the names that these shaders had at first. */
const RENAMED = /\/(eigensystem|characteristic)$/;

/** A digest of the schemes and constants. Stored files hold it, so it cannot grow: `checksumsOf` has the rest. */
export function settingsOf(setup: Setup): string {
  const { physics, tableau, zones, timing, wgsl, characteristic } = setup;
  const [{ solver, weno, muscl }, matchHyPar] = [keywordsOf(setup), setup.spec.quirks !== 'none'];
  const schemes = [
    solver.hyp_space_scheme,
    solver.par_space_type,
    solver.par_space_scheme,
    solver.positivity ?? false,
    solver.ko_dissipation,
    solver.riemann_solver,
  ];
  const boundaries = zones.map(({ data, varying, ...zone }) => zone);
  const { shaders: paths, constants } = asStored(physics);
  const shaders = paths.map((path) => path.replace(RENAMED, '/waves'));
  const cfl = 'cfl' in timing && timing.cfl;
  const settings = [schemes, shaders, constants, weno, muscl, tableau, boundaries, cfl];
  return digestOf([settings, wgsl.map(({ text }) => text), matchHyPar, characteristic]);
}

/** A digest of a whole case. Arrays count by a few digits, since another machine may round a sine otherwise. */
export function fingerprintOf(setup: Setup): string {
  const { grid, initial, timing, physics } = setup;
  const fields = Object.values(physics.outputs ?? {}).map((array) => valuesIn(array, grid.size));
  const members = Object.values(asStored(physics).members ?? {}).flatMap((member) =>
    'isDerived' in member ? [] : sampleOf(member, setup),
  );
  const checksum = (values: ArrayLike<number>): string =>
    Float64Array.from(values)
      .reduce((total, value, i) => total + Math.abs(value) * (1 + (i % 7)), 0)
      .toPrecision(9);
  const checksums = [...grid.coordinates, initial, members, ...fields].map(checksum);
  return digestOf([settingsOf(setup), grid.size, timing.end, checksums]);
}
