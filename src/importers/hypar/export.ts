/** Writes a case as the files of a HyPar folder. */

import { CaseError } from '../../errors.js';
import { binaryBlock, type Pieces } from '../../formats/array-output.js';
import { stlText } from '../../formats/stl/stl.js';
import { withoutUnset } from '../../input/entries.js';
import type { Setup } from '../../setup/setup.js';
import { SIDES } from '../../spec/boundaries/sides.js';
import type { VaryingName } from '../../spec/boundaries/zone-types.js';
import type { FixedSteps } from '../../spec/time/timing.js';
import { type Boundary, hyParName, parametersFor } from '../case/boundaries.js';
import type { Case } from '../case/case.js';
import { WENO_OPTIONS } from '../case/keywords.js';
import { faceDataFile } from './face-data.js';

/** These keywords take 1 and 0. The others take yes and no. */
const NUMERIC_FLAGS = [...Object.keys(WENO_OPTIONS), 'self_consistent_electric_field', 'use_log_form'];

/** These list names, with commas between them. */
const NAME_LISTS = ['implicit', 'history', 'averages', 'op_derived', 'scalars', 'species'];

function keywordFile(values: object): Pieces {
  const lines = Object.entries(values).flatMap(([keyword, value]) => {
    if (value === undefined || `${value}` === '') return [];
    const flag = NUMERIC_FLAGS.includes(keyword) ? Number(value) : value ? 'yes' : 'no';
    const text = NAME_LISTS.includes(keyword)
      ? `${value}`.replace(/ *, */g, ',').replace(/ +/g, '_')
      : [value].flat().join(' ');
    return `  ${keyword.padEnd(20)} ${typeof value === 'boolean' ? flag : text}\n`;
  });
  return ['begin\n', ...lines, 'end\n'];
}

const dataFileOf = (zone: number): string => `boundary_data_${zone}.dat`;

function zoneLines(zone: Boundary, number: number, { grid, spec }: Setup): string {
  const whole = grid.coordinates.map((x) => [x[0], x[x.length - 1]]);
  const extent = (zone.extent ?? whole).map((range, axis) =>
    range.map((bound, end) => (Number.isFinite(bound) ? bound : whole[axis][end])),
  );
  const numbers = parametersFor(zone.type).flatMap((name): unknown => {
    if (name === 'scalars') return [];
    return name === 'data' ? dataFileOf(number) : (zone[name] ?? grid.axes.map(() => 0));
  });
  const type = hyParName(zone.type, spec.equations.kind);
  const head = [type, zone.axis, zone.side === 'low' ? 1 : -1, ...extent.flat()].join(' ');
  return numbers.length > 0 ? `${head}\n  ${numbers.join(' ')}\n` : `${head}\n`;
}

/** Whether a function of a side gives other numbers than at its first point, which the zone itself has. */
function varies(zone: Boundary): boolean {
  return Object.entries(zone.varying ?? {}).some(([name, values]) => {
    const first = [zone[name as VaryingName] ?? []].flat();
    return (
      typeof values === 'function' || Array.from(values).some((value, i) => value !== first[i % first.length])
    );
  });
}

/** Refuses what the files of a folder have no words for. */
function checkWritable({ shapes, boundaries }: Case): void {
  if (shapes)
    throw new CaseError(
      'body',
      'a folder holds a body only as facets, on three axes. Run the module itself.',
    );
  const zone = boundaries.find((one) => varies(one) || one.scalars?.some(Boolean));
  if (!zone) return;
  const [letter, low, high] = SIDES[zone.axis];
  const side =
    low === high ? `the ${zone.side} side of ${letter}` : `the ${zone.side === 'low' ? low : high} side`;
  const what = varies(zone)
    ? `the values of ${side}, which vary along it or in time`
    : `the scalars of the inflow on ${side}`;
  const hint =
    zone.type === 'non-reflecting'
      ? ' A non-reflecting side without values takes those of the initial state.'
      : '';
  throw new CaseError(
    'boundaries',
    `a folder cannot hold ${what}.${hint} Give them as constant values, or run the module itself.`,
  );
}

const stepKeywords = ({ dt, lastStep, stepsPerOutput }: FixedSteps): Partial<Case['solver']> => ({
  cfl: undefined,
  end_time: undefined,
  output_interval: undefined,
  max_dt: undefined,
  dt,
  file_op_iter: stepsPerOutput,
  n_iter: lastStep,
});

/** The contents of each file, by its name. `steps` take the place of a CFL number. */
export function folderFiles(given: Case, setup: Setup, steps?: FixedSteps): Record<string, Pieces> {
  const { grid, nvars } = setup;
  checkWritable(given);
  const { ndims, size, ghost, coordinates, points } = grid;
  const array = (values: ArrayLike<number>): Pieces =>
    binaryBlock({ grid: coordinates, nvars: values.length / points, values: Float64Array.from(values) });
  const { ghost: _, ...solver } = given.solver;
  const fields = Object.entries(given.fields ?? {}).map(([name, values]) => [`${name}.inp`, array(values)]);
  const faceData = given.boundaries.flatMap((zone, i) =>
    zone.data ? [[dataFileOf(i), faceDataFile(zone, zone.data, grid.size)]] : [],
  );
  const files = {
    'solver.inp': keywordFile({
      ndims,
      nvars,
      size,
      iproc: setup.spec.hardware.blocks,
      ghost,
      ...solver,
      hyp_interp_type: setup.characteristic ? 'characteristic' : 'components',
      ...(steps && stepKeywords(steps)),
      ip_file_type: 'binary',
      wgsl_file: setup.wgsl.length > 0 ? 'case.wgsl' : undefined,
      immersed_body: setup.body && 'body.stl',
    }),
    'boundary.inp': [
      `${given.boundaries.length}\n`,
      ...given.boundaries.map((zone, i) => zoneLines(zone, i, setup)),
    ],
    'physics.inp': keywordFile({
      ...given.physics,
      advection_filename: given.fields?.advection && 'advection',
    }),
    'muscl.inp': given.muscl && keywordFile(given.muscl),
    'glm_gee.inp': given.glm_gee && keywordFile(given.glm_gee),
    '.petscrc':
      given.petsc &&
      Object.entries(given.petsc).map(([name, value]) => `-${name}${value === true ? '' : ` ${value}`}\n`),
    'time_method.inp': given.timeMethods && [
      `${given.timeMethods.length}\n`,
      ...given.timeMethods.flatMap((method) => [...keywordFile(method)]),
    ],
    'case.wgsl': setup.wgsl.length > 0 ? setup.wgsl.map(({ text }) => `${text}\n`) : undefined,
    'body.stl': setup.body?.surface && stlText(setup.body.surface),
    ...Object.fromEntries([...fields, ...faceData]),
    'weno.inp': given.weno && keywordFile(given.weno),
    'initial.inp': array(given.initial),
    'exact.inp': given.exact && array(given.exact),
  };
  return withoutUnset(files);
}
