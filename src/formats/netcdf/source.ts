/** Finds the grid of a NetCDF file and the variables on it, whatever the order of their dimensions. */
import { Fault, quote } from '../../errors.js';
import { boxOf } from '../../mesh/grid.js';
import { axesAmong, isTime, letterOf } from '../data/axes.js';
import { pointsSource } from '../data/points.js';
import { checkUnused, counted, type DataSource, nameAmong, type Request, timeIndex } from '../data/source.js';
import { centresOf, domainOf, tileOf } from '../data/tiles.js';
import { type Dataset, isDownward, unpacked, type Variable } from './dataset.js';

const whole = (variable: Variable): Float64Array => unpacked(variable, boxOf(variable.size));

const lineNamed = ({ variables }: Dataset, name: string): Variable | undefined =>
  variables.find((variable) => variable.name === name && variable.size.length <= 1);

/** The variable that has the times, of which there may be only one. */
function clockOf({ variables }: Dataset): Variable | undefined {
  return variables.find(
    ({ name, size, attributes: { axis, units } }) =>
      size.length <= 1 &&
      (isTime(name) || axis === 'T' || (size.length === 1 && / since /.test(String(units)))),
  );
}

/** The chosen time, and its place along its dimension. */
export function instantOf(dataset: Dataset, wanted?: number): { time?: number; index: number } {
  const clock = clockOf(dataset);
  const times = clock && whole(clock);
  const index = times ? timeIndex(times, wanted) : 0;
  return { time: times?.[index], index };
}

/** The variables that the request is about. The axes are chosen from their dimensions. */
function wantedOf({ variables }: Dataset, { variable }: Request): readonly Variable[] {
  const all = variables.map(({ name }) => name);
  const names = [variable ?? []].flat().map((name) => nameAmong(name, all));
  return variable ? variables.filter(({ name }) => names.includes(name)) : variables;
}

export function netCdfSource(dataset: Dataset, request: Request): DataSource {
  const { variables } = dataset;
  const wanted = wantedOf(dataset, request);
  const lengths = new Map(
    wanted.flatMap(({ dimensions, size }) => dimensions.map((name, i) => [name, size[i]])),
  );
  const lines = variables.filter(({ dimensions }) => dimensions.length === 1 && lengths.has(dimensions[0]));
  const dimensionOf = (name: string): string => lineNamed(dataset, name)?.dimensions[0] ?? name;
  // A variable such as lon(x) stands for its dimension.
  const isStoodFor = (dimension: string): boolean =>
    lines.some(
      ({ name, dimensions }) =>
        dimensions[0] === dimension && (name === dimension || (!request.coordinates && letterOf(name))),
    );
  const candidates = [
    ...lines.map(({ name }) => name),
    ...[...lengths.keys()].filter((name) => !isStoodFor(name)),
  ];
  const axes = axesAmong(candidates, request, (name) => lengths.get(dimensionOf(name)) !== 1);
  const dimensions = axes.map(dimensionOf);
  const downward = variables.filter(({ attributes }) => isDownward(attributes)).map(({ name }) => name);
  const valuesOf = (line: Variable): Float64Array =>
    request.as === 'elevation' && axes.includes(line.name) && downward.includes(line.name)
      ? whole(line).map((depth) => 0 - depth)
      : whole(line);
  const clock = axes.includes(clockOf(dataset)?.name ?? '') ? undefined : clockOf(dataset);
  if (!clock) checkUnused('a file without a variable "time"', request, ['time']);
  if (axes.every((name) => lineNamed(dataset, name)))
    checkUnused('a file with coordinates', request, ['domain']);
  if (new Set(dimensions).size < axes.length) {
    const columns = lines.filter(({ name, dimensions: [own] }) => own === dimensions[0] && name !== own);
    const points = { names: columns.map(({ name }) => name), columns: columns.map(valuesOf) };
    return { ...pointsSource(points, request), downward };
  }

  const coordinates = axes.map((name, axis) => {
    const [line, lack] = [lineNamed(dataset, name), `its dimension ${quote(name)} has no coordinates. Give`];
    return line ? valuesOf(line) : centresOf(domainOf(lack, request)[axis], lengths.get(name) ?? 0);
  });
  const tile = tileOf(axes, coordinates, request.tile);
  const isOnGrid = (variable: Variable): boolean =>
    dimensions.every((name) => variable.dimensions.includes(name));
  const astray = request.variable && wanted.find((variable) => !isOnGrid(variable));
  if (astray)
    throw new Fault(`${quote(astray.name)} does not vary along ${axes.join(' and ')}, as the others do.`);
  const bounds = variables.map(({ attributes }) => attributes.bounds);
  const onGrid = variables.filter(
    (one) => isOnGrid(one) && ![...axes, ...dimensions, ...bounds, clock?.name].includes(one.name),
  );

  function read(name: string): Float64Array {
    const variable = onGrid.find((one) => one.name === name) as Variable;
    const { index } =
      clock && (request.time !== undefined || variable.dimensions.includes(clock.dimensions[0]))
        ? instantOf(dataset, request.time)
        : { index: 0 };
    function heldAt(i: number): number {
      if (variable.dimensions[i] === clock?.dimensions[0]) return index;
      if (variable.size[i] === 1) return 0;
      const problem = `${quote(name)} has ${variable.size[i]} points along ${quote(variable.dimensions[i])} too`;
      throw new Fault(`${problem}, but is asked for ${counted(axes.length)}. Save a file with one of them.`);
    }
    const axisOf = variable.dimensions.map((dimension) => dimensions.indexOf(dimension));
    if (coordinates.some((x, axis) => variable.size[axisOf.indexOf(axis)] !== x.length))
      throw new Fault(`${quote(name)} has another size than its coordinates.`);
    return tile.take((box) => unpacked(variable, box), axisOf, heldAt);
  }
  return { ...tile, names: onGrid.map(({ name }) => name), downward, read };
}
