/** Sorts the further arrays of an output: those that go into the solution's file by name, and those with files of their own. */
import { mapValues } from '../../arrays.js';
import { partNames } from '../../formats/described.js';
import { derivedArray, type LazySolution, partOf } from '../../formats/named-arrays.js';
import { OUTPUT_FORMATS, type OutputFormat } from '../../formats/output-formats.js';
import type { LazyCase } from '../../importers/case/case.js';
import type { LazyData } from '../../mesh/grid-array.js';
import type { LoadedCase } from '../../node/load-case.js';
import type { Setup } from '../../setup/setup.js';

/** In VTK these have files of their own too, which people's scripts open. */
const ALSO_APART = /^(iblank|topography|advection_field|material|divergence|ts0)/;

type Arrays = Readonly<Record<string, LazyData>>;

/** A solution with all arrays on its whole grid. One that is combined or predicted gets those of the model. */
export function withArrays(
  solution: LazySolution,
  { iblank, ...others }: Arrays,
  { physics, grid }: Setup,
): LazySolution {
  const ofModel = mapValues(physics.outputs ?? {}, (values) => ({
    grid: solution.grid,
    nvars: values.length / grid.points,
    values,
  }));
  const parts = Object.entries({ ...ofModel, ...others })
    .filter(([, data]) => data.grid.length === grid.ndims)
    .flatMap(([name, data]) => partNames(name, data.nvars).map((part, k) => [part, partOf(data, k)]));
  return { ...solution, iblank: iblank?.values, fields: Object.fromEntries(parts) };
}

/** The arrays that get files of their own, in HyPar's order. */
export function arraysApart(
  solution: LazySolution,
  { iblank, ...others }: Arrays,
  { setup, blockOutput }: LoadedCase<LazyCase>,
): [string, LazyData][] {
  const { grid, derived = [] } = solution;
  const isSerial = !blockOutput;
  const format: OutputFormat | undefined = isSerial ? OUTPUT_FORMATS[setup.spec.output.format] : undefined;
  const all: [string, LazyData][] = [
    ...Object.entries({ ...others, ...(iblank && { iblank }) }),
    ...derived.map((name): [string, LazyData] => [
      name,
      { grid, nvars: 1, values: derivedArray(solution, name) },
    ]),
  ];
  return all.filter(([name, data]) => {
    if (data.grid.length < grid.length) return true;
    if (format?.namesArrays)
      return format === OUTPUT_FORMATS.vtk && !derived.includes(name) && ALSO_APART.test(name);
    return !(name === 'wall_distance' && setup.spec.source === 'folder' && setup.quirks.noWallDistance);
  });
}
