/** Where snapshots come from: the batched solver, or runs that were made elsewhere. */

import type { Solution } from '../../api.js';
import { forEachIndex, isSame, mapValues, product, times } from '../../arrays.js';
import { setUp } from '../../driver/launch.js';
import { warningOnce } from '../../driver/warnings.js';
import { blame, CaseError, Fault, ShocklineError } from '../../errors.js';
import type { InputFile } from '../../formats/input-file.js';
import { parseNpy } from '../../formats/npy-input.js';
import { checksumOf } from '../../identity/checksum.js';
import { entriesOf, identityOf, named, REPORTING, withoutPaths } from '../../identity/identity.js';
import type { Case } from '../../importers/case/case.js';
import { wholeCase } from '../../importers/case/case.js';
import { mediumOf } from '../../importers/case/models/index.js';
import { type CaseDefinition, recipeOf } from '../../importers/module/define.js';
import { caseOf } from '../../importers/module/from-problem.js';
import { checkEntry } from '../../input/entries.js';
import { acceptNumber, POSITIVE } from '../../input/options.js';
import { MAX_DIMENSIONS } from '../../mesh/grid.js';
import { sizeOf } from '../../mesh/grid-array.js';
import { NODE } from '../../node/platform.js';
import type { Vectors } from '../../numerics/basis.js';
import type { Derived } from '../../physics/fluids/measures.js';
import { readings } from '../../physics/fluids/measures.js';
import type { Setup } from '../../setup/setup.js';
import { fluidMaskOf } from '../../solver/diagnostics/norms.js';
import { refuseSteady, upTo } from '../options.js';
import { runSweep } from '../sweep.js';
import type { Ranges, RomOptions, Snapshots } from './api.js';
import type { Subject } from './model.js';
import { lattice, type ParameterPoint, pointOf, valuesAt } from './parameters.js';
import { type GreedySampling, MOST_PARAMETERS, MOST_RUNS } from './plan.js';

export interface SnapshotSource {
  readonly subject: Subject;
  /** The cases at the corners of the ranges, or else the runs that were made elsewhere. */
  readonly corners?: readonly { readonly case: Case; readonly setup: Setup }[];
  readonly runs?: readonly Vectors[];
  /** Of a case with a body: which points lie in the fluid. */
  readonly fluid?: Float64Array;
  /** Where training begins. */
  readonly firstPoints: readonly ParameterPoint[];
  snapshotsAt(points: readonly ParameterPoint[]): Promise<Vectors[]>;
}

type Observable = (u: ArrayLike<number>, ...x: number[]) => number;

function observed({ grid, nvars, values }: Solution, observables: readonly Observable[]): Float64Array {
  const size = sizeOf({ grid });
  const snapshot = new Float64Array(product(size) * observables.length);
  const [u, x] = [new Float64Array(nvars), size.map(() => 0)];
  forEachIndex(size, (index, point) => {
    for (let v = 0; v < nvars; v++) u[v] = values[point * nvars + v];
    for (let axis = 0; axis < x.length; axis++) x[axis] = grid[axis][index[axis]];
    for (let k = 0; k < observables.length; k++)
      snapshot[point * observables.length + k] = observables[k](u, ...x);
  });
  return snapshot;
}

export function caseSource(
  define: CaseDefinition,
  given: RomOptions,
  { parameters, outputs }: GreedySampling,
): SnapshotSource {
  const recipe = recipeOf(define);
  const options = warningOnce(given);
  const fixed = Object.keys(given.settings ?? {}).find((name) => name in parameters);
  if (fixed) throw new CaseError(fixed, 'is set, but has a range to be trained on. Leave one out.');
  if (given.variables && given.observables)
    throw new CaseError('rom', 'give variables or observables, not both.');
  function caseAt(point: ParameterPoint): Case {
    const problem = recipe.problem({ ...given.settings, ...valuesAt(parameters, point) });
    return wholeCase(caseOf({ ...problem, outputs, exact: undefined }));
  }
  const firstPoints = lattice(parameters, 2);
  const corners = firstPoints.map(caseAt).map((one) => ({ case: one, setup: setUp(one, options) }));
  const setups = corners.map(({ setup }) => setup);
  const [{ grid, timing, physics, spec }] = setups;
  refuseSteady(setups[0]);
  const isAlike = (other: Setup): boolean =>
    isSame(other.grid.coordinates, grid.coordinates) && other.timing.end === timing.end;
  if (!setups.every(isAlike))
    throw new CaseError(
      'rom.parameters',
      'they change the grid or the end of the case, which must be the same in all runs.',
    );
  const variables = given.observables
    ? Object.keys(given.observables)
    : (given.variables ?? physics.variables);

  function observablesOf(one: Case): Observable[] {
    const known = readings(physics.variables, mediumOf(spec.model, one.physics), grid.ndims);
    return variables.map((name) => {
      if (!given.observables) checkEntry(name, [...known.keys()], 'variable');
      return given.observables?.[name] ?? (known.get(name) as Derived);
    });
  }
  blame('rom.variables', () =>
    acceptNumber(observablesOf(corners[0].case).length, 'their number', { least: 1 }),
  );

  async function snapshotsAt(points: readonly ParameterPoint[]): Promise<Vectors[]> {
    const cases = points.map(caseAt);
    const [runs, observables] = [points.map((): Float64Array[] => []), cases.map(observablesOf)];
    const onOutput = (solution: Solution, run: number): void =>
      void runs[run].push(observed(solution, observables[run]));
    for (const [run, { error }] of (await runSweep(cases, { ...options, onOutput }, NODE)).entries()) {
      const where = `the run at ${JSON.stringify(valuesAt(parameters, points[run]))}`;
      if (error) throw new ShocklineError(`${where} failed: ${error.message}`);
      if (runs[run].length !== outputs + 1)
        throw new CaseError(
          'solver',
          `${where} gave ${runs[run].length} snapshots, not ${outputs + 1}. Leave the times of the outputs to the training.`,
        );
      if (!runs[run].every((snapshot) => snapshot.every(Number.isFinite)))
        throw new CaseError('rom.variables', `are not finite in ${where}.`);
    }
    return runs;
  }
  const [first, ...others] = setups.map((setup) => withoutPaths(identityOf(setup), REPORTING));
  const origin = Object.assign(
    entriesOf({ parameters, order: Object.keys(parameters), variables, outputs }, 'rom'),
    first,
    ...others.map((identity, i) => named(`corner ${i + 1}`, identity)),
  );
  return {
    subject: { parameters, grid: grid.coordinates, variables, end: timing.end, outputs, origin },
    fluid: fluidMaskOf(setups[0]),
    corners,
    firstPoints,
    snapshotsAt,
  };
}

function rangesIn({ runs }: Snapshots): Ranges {
  const count = Object.keys(runs[0].parameters ?? {}).length;
  acceptNumber(count, 'the number of parameters', upTo(MOST_PARAMETERS));
  return mapValues(runs[0].parameters, (_, name) => {
    const values = runs.map(({ parameters }, run) => acceptNumber(parameters[name], `${name} of run ${run}`));
    const [low, high] = [Math.min(...values), Math.max(...values)];
    if (low === high) throw new Fault(`${name} is ${low} in all runs. Leave it out.`);
    return [low, high];
  });
}

export function dataSource(data: Snapshots): SnapshotSource {
  return blame('snapshots', () => {
    const { variables, end, runs } = data;
    acceptNumber(runs?.length ?? 0, 'the number of runs', { least: 2, most: MOST_RUNS });
    acceptNumber(end, 'end', POSITIVE);
    const [parameters, grid] = [rangesIn(data), data.grid.map((x) => Float64Array.from(x))];
    const count = acceptNumber(runs[0].snapshots.length, 'the number of snapshots of a run', { least: 3 });
    const length = product(sizeOf({ grid })) * variables.length;
    const all = runs.map(({ snapshots }, run) => {
      if (snapshots.length !== count || snapshots.some((snapshot) => snapshot.length !== length))
        throw new Fault(`run ${run} must have ${count} snapshots of ${length} numbers each.`);
      const vectors = snapshots.map((snapshot) =>
        snapshot instanceof Float64Array ? snapshot : Float64Array.from(snapshot),
      );
      const wrong = vectors.findIndex((vector) => !vector.every(Number.isFinite));
      if (wrong >= 0) throw new Fault(`snapshot ${wrong} of run ${run} is not finite.`);
      return vectors;
    });
    const firstPoints = runs.map((run) => pointOf(parameters, run.parameters));
    const snapshots = all.map((run) => checksumOf(run.map((snapshot) => checksumOf(snapshot).sum)));
    const origin = entriesOf({ parameters, points: firstPoints.flat(), variables, end, snapshots }, 'rom');
    return {
      subject: { parameters, grid, variables, end, outputs: count - 1, origin },
      firstPoints,
      runs: all,
      snapshotsAt: async () => all,
    };
  });
}

export interface SnapshotLabels {
  readonly names?: readonly string[];
  readonly variables?: readonly string[];
  readonly end?: number;
}

/** The snapshots are indexed by run, time, the axes from the slowest, and the variable if there are several. */
export function snapshotsIn(
  file: InputFile,
  parameterFile: InputFile,
  { names, variables = ['u'], end = 1 }: SnapshotLabels,
): Snapshots {
  const [{ shape, values }, table] = [parseNpy(file), parseNpy(parameterFile)];
  const [runs, count, ...rest] = shape;
  const size = (variables.length > 1 ? rest.slice(0, -1) : rest).toReversed();
  const isGrid = size.length >= 1 && size.length <= MAX_DIMENSIONS && shape.every((length) => length > 1);
  if (!isGrid || (variables.length > 1 && rest.at(-1) !== variables.length)) {
    const wanted = `(runs, times, 1 to ${MAX_DIMENSIONS} axes${variables.length > 1 ? `, ${variables.length} variables` : ''})`;
    throw new ShocklineError(
      `${file.name}: has the shape (${shape.join(', ')}), but needs ${wanted}, each longer than 1.`,
    );
  }
  const columns = table.shape[1] ?? 1;
  const labels = names ?? times(Math.min(columns, 100), (i) => `p${i + 1}`);
  const labelsFit = labels.length === columns && new Set(labels).size === columns;
  if (table.shape.length > 2 || table.shape[0] !== runs || !labelsFit)
    throw new ShocklineError(
      `${parameterFile.name}: has the shape (${table.shape.join(', ')}), but needs a row for each of ${runs} runs, and a column for each of ${labels.join(', ')}.`,
    );
  const length = product(rest);
  const snapshotAt = (n: number): Float64Array => values.subarray(n * length, (n + 1) * length);
  return {
    variables,
    end,
    grid: size.map((points) => new Float64Array(points).map((_, i) => i)),
    runs: times(runs, (run) => ({
      parameters: Object.fromEntries(labels.map((name, i) => [name, table.values[run * columns + i]])),
      snapshots: times(count, (n) => snapshotAt(run * count + n)),
    })),
  };
}
