/** Reads the solution, and what goes with it, from a back end. */
import type { Solution } from '../api.js';
import type { Backend } from '../backends/backend.js';
import type { GridData } from '../case/case.js';
import type { SpaceValue } from '../models/model.js';
import type { Field } from './field.js';
import type { Plan } from './plan.js';
import { download } from './transfer.js';

async function electricFields({ space, poisson }: Plan, engine: Backend): Promise<Solution['fields']> {
  const { grid, physics, matchHyPar } = space.setup;
  const onLine = (values: Float64Array): GridData => ({ grid: [grid.coordinates[0]], nvars: 1, values });
  const read = async (field: Field): Promise<GridData> =>
    onLine(await download(engine, field, [grid.size[0], 1]));
  if (poisson) {
    // HyPar writes the field of the last stage.
    engine.launch([...(matchHyPar ? [] : poisson.kernels), ...poisson.potentialKernels]);
    return { efield: await read(poisson.electric), potential: await read(poisson.potential) };
  }
  const member = physics.electric && (physics.members?.[physics.electric.member] as SpaceValue);
  return member
    ? { efield: onLine(grid.coordinates[0].map((_, i) => (member.at([i, 0]) as number[])[1])) }
    : {};
}

async function surfaceOf({ immersion }: Plan, engine: Backend): Promise<Solution['surface']> {
  if (!immersion?.surface) return undefined;
  const { vertices, kernels, values } = immersion.surface;
  engine.launch(kernels);
  return { vertices, values: Float64Array.from(await engine.read(values.buffer, 0, values.buffer.length)) };
}

export async function snapshot(
  plan: Plan,
  engine: Backend,
  into?: Float64Array,
): Promise<Omit<Solution, 'step' | 'time'>> {
  const { grid, physics } = plan.space.setup;
  const onGrid = (values: Float64Array): GridData => ({
    grid: grid.coordinates,
    nvars: values.length / grid.points,
    values,
  });
  const fixed = { ...physics.outputs, ...(plan.immersion && { iblank: plan.immersion.iblank }) };
  const fields = {
    ...Object.fromEntries(
      Object.entries(fixed).map(([name, values]) => [name, onGrid(Float64Array.from(values))]),
    ),
    ...(await electricFields(plan, engine)),
    ...(plan.correction && { correction: onGrid(await download(engine, plan.correction, grid.size)) }),
  };
  const values = await download(engine, plan.space.state, grid.size, into);
  return { ...onGrid(values), variables: physics.variables, fields, surface: await surfaceOf(plan, engine) };
}
