/** Finds the exact solution that belongs to a stored solution: in the run's module, or in a HyPar folder. */

import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { forEachIndex, isSame, mapValues, product } from '../../../arrays.js';
import { blame, Fault, ShocklineError } from '../../../errors.js';
import type { Described } from '../../../formats/described.js';
import { recipeOf } from '../../../importers/module/define.js';
import { readerOf } from '../../../importers/module/from-problem.js';
import { shown } from '../../../input/entries.js';
import { sizeOf, valuesIn } from '../../../mesh/grid-array.js';
import { importCase, MODULE_EXTENSION } from '../../../node/case-module.js';
import { loadCase } from '../../../node/load-case.js';
import { agree, rounded } from '../../../plot/scale.js';
import type { Stored } from '../../../results/solutions.js';

export interface ExactSource {
  /** Whether it is known between the points of the run's grid too. */
  readonly isFunction: boolean;
  /** The solution at the points of a grid. It is not evaluated where `iblank` is 0. */
  on(grid: Described['grid'], iblank?: ArrayLike<number>): Described;
}

function casePathOf(path: string, { directory }: Stored): string {
  if (MODULE_EXTENSION.test(path)) return path;
  if (existsSync(join(directory, 'solver.inp'))) return directory;
  const stem = /^(.*)\.(?:out|sweep[\\/][^\\/]+)$/.exec(resolve(directory))?.[1];
  const found = stem && ['.ts', '.mts', '.js', '.mjs'].map((end) => stem + end).find(existsSync);
  if (found) return relative('.', found);
  throw new ShocklineError(`${path}: --exact needs the case that was run. Name it, as in --case case.ts.`);
}

async function fromFolder(path: string, time: number, data: Described): Promise<ExactSource> {
  const { case: given, setup } = await loadCase(path, () => {});
  if (!given.exact) throw new ShocklineError(`${path}: has no exact.inp. For other data, use --reference.`);
  if (!agree(time, setup.timing.end))
    throw new ShocklineError(
      `${path}: exact.inp holds only the end, t = ${rounded(setup.timing.end)}, and not t = ${rounded(time)}.`,
    );
  if (!isSame(sizeOf(given), sizeOf(data)) || given.exact.length !== data.values.length)
    throw new ShocklineError(`${path}: its exact.inp is on another grid than the solution.`);
  // The run's other arrays, such as its time averages, are not exact.
  const topography = data.fields?.topography;
  const exact = {
    ...data,
    values: valuesIn(given.exact, sizeOf(data)),
    fields: topography && { topography },
    spread: undefined,
  };
  return { isFunction: false, on: () => exact };
}

/** JSON has no infinities, so a record spells them. */
const revived = (value: unknown): unknown => (/^-?Infinity$/.test(`${value}`) ? Number(value) : value);

async function fromModule(path: string, stored: Stored, time: number, data: Described): Promise<ExactSource> {
  const { exports, blaming } = await importCase(path);
  const { parameters, model } = stored.record ?? {};
  const { problem, defaults } = blaming(() => recipeOf(exports.default));
  const given = blaming(() => problem(mapValues(parameters ?? {}, revived)));
  const { exact, domain, fields = {} } = given;
  if (!exact)
    throw new ShocklineError(
      `${path}: has no entry "exact". Add one, as in exact: (t) => (x) => Math.sin(x - t), or use --reference.`,
    );
  if (!parameters && Object.keys(defaults).length > 0)
    throw new ShocklineError(
      `${stored.directory}: has no record of the parameters of ${path}, which --exact needs. Draw the results of a new "shockline run".`,
    );
  const misfit = new ShocklineError(
    `${path}: is not the case of ${stored.directory}, whose model, domain or variables differ. Name that with --case.`,
  );
  const isWithin = (x: Float64Array, a: number): boolean =>
    x[0] >= domain[a][0] && x[x.length - 1] <= domain[a][1];
  if (domain.length !== data.grid.length || !data.grid.every(isWithin)) throw misfit;
  const [at, reader] = blaming(() => [exact(time), readerOf(given)] as const);
  if (model !== undefined && model !== reader.model) throw misfit;
  const listed = reader.statesOf('exact');
  const { variables, medium, nvars } = data;

  function on(grid: Described['grid'], iblank?: ArrayLike<number>): Described {
    if (typeof at !== 'function')
      throw new Fault(`gives ${shown(at)} for a time, but must give a function of the coordinates.`);
    const size = sizeOf({ grid });
    const values = new Float64Array(nvars * product(size)).fill(Number.NaN);
    const bed = fields.topography ? { topography: new Float64Array(product(size)) } : undefined;
    forEachIndex(size, (index, point) => {
      if (iblank?.[point] === 0) return;
      const x = index.map((i, a) => grid[a][i]);
      const state = listed(at(...x));
      if (state.length !== nvars) throw misfit;
      values.set(state, nvars * point);
      if (bed) bed.topography[point] = Number(fields.topography(...x));
    });
    return { grid, nvars, values, variables, medium, iblank, fields: bed };
  }
  return { isFunction: true, on: (grid, iblank) => blaming(() => blame('exact', () => on(grid, iblank))) };
}

/** `path` is the run's name on the command line, and `chosen` is the value of `--case`. */
export function exactSourceOf(
  path: string,
  stored: Stored,
  data: Described,
  chosen?: string,
): Promise<ExactSource> {
  const { time } = stored;
  if (time === undefined)
    throw new ShocklineError(
      `${join(stored.directory, stored.file)}: its time is not known, which --exact needs.`,
    );
  const place = chosen ?? casePathOf(path, stored);
  return MODULE_EXTENSION.test(place) ? fromModule(place, stored, time, data) : fromFolder(place, time, data);
}
