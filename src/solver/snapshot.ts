/** Reads this rank's part of the solution, and what goes with it, from a back end that has run `forOutput`. */
import type { Solution } from '../api.js';
import { product } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import { withRange } from '../mesh/grid.js';
import type { GridData } from '../mesh/grid-array.js';
import { valuesIn } from '../mesh/grid-array.js';
import type { SpaceValue } from '../physics/model.js';
import type { Setup } from '../setup/setup.js';
import type { Field } from './kernels/field.js';
import { download } from './kernels/transfer.js';
import type { Plan } from './plan.js';

async function electricFields(
  { poisson }: Plan,
  engine: Backend,
  { physics, split }: Setup,
  x: Float64Array,
): Promise<Solution['fields']> {
  const onLine = (values: Float64Array): GridData => ({ grid: [x], nvars: 1, values });
  const read = async (field: Field): Promise<GridData> =>
    onLine(await download(engine, field, withRange(split.own, 1, 0, 1)));
  if (poisson) return { efield: await read(poisson.electric), potential: await read(poisson.potential) };
  const member = physics.electric && (physics.members?.[physics.electric.member] as SpaceValue);
  return member
    ? { efield: onLine(x.map((_, i) => (member.at([split.own.start[0] + i, 0]) as number[])[1])) }
    : {};
}

async function surfaceOf({ immersion }: Plan, engine: Backend): Promise<Solution['surface']> {
  if (!immersion?.surface) return undefined;
  const { vertices, values } = immersion.surface;
  return { vertices, values: Float64Array.from(await engine.read(values.buffer, 0, values.buffer.length)) };
}

export async function snapshot(
  plan: Plan,
  engine: Backend,
  setup: Setup,
  into?: Float64Array,
): Promise<Omit<Solution, 'step' | 'time'>> {
  const { grid, physics } = setup;
  const { own } = setup.split;
  const coordinates = grid.coordinates.map((x, axis) =>
    x.slice(own.start[axis], own.start[axis] + own.size[axis]),
  );
  const onGrid = (values: Float64Array): GridData => ({
    grid: coordinates,
    nvars: values.length / product(own.size),
    values,
  });
  const fixed = {
    ...physics.outputs,
    ...(plan.immersion && { iblank: plan.immersion.iblank }),
    ...(setup.levelSet && { wall_distance: setup.levelSet.distances }),
  };
  const averages = (await plan.averages?.read(engine)) ?? [];
  const fields = {
    ...Object.fromEntries(
      Object.entries(fixed).map(([name, array]) => [name, onGrid(valuesIn(array, grid.size, own).slice())]),
    ),
    ...Object.fromEntries(averages.map(([name, means]) => [name, onGrid(means)])),
    ...(await electricFields(plan, engine, setup, coordinates[0])),
    ...(plan.divergence && { divergence: onGrid(await download(engine, plan.divergence.field, own)) }),
    ...(plan.correction && { correction: onGrid(await download(engine, plan.correction, own)) }),
  };
  const values = await download(engine, plan.space.state, own, into);
  const surface = await surfaceOf(plan, engine);
  return { grid: coordinates, nvars: setup.nvars, values, variables: physics.variables, fields, surface };
}
