/** Reads this rank's part of the solution, and the fields that are written beside it. */
import type { Solution } from '../api.js';
import { product } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import { shifted } from '../compiler/values.js';
import type { Action } from '../kernels/actions.js';
import { KernelBuilder } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import { download } from '../kernels/transfer.js';
import type { Workspace } from '../kernels/workspace.js';
import { withRange } from '../mesh/grid.js';
import type { GridData } from '../mesh/grid-array.js';
import { valuesIn } from '../mesh/grid-array.js';
import type { SpaceValue } from '../physics/model.js';
import { acrossFaces } from '../schemes/faces.js';
import type { Setup } from '../setup/setup.js';
import type { Discretisation } from './discretisation.js';
import type { Averages } from './recording/averages.js';
import type { Step } from './step.js';

export interface Snapshot {
  /** They come before a reading, once for all members. */
  readonly actions: readonly Action[];
  /** `into` takes the values, in place of a new array. */
  read(engine: Backend, setup: Setup, into?: Float64Array): Promise<Omit<Solution, 'step' | 'time'>>;
}

/** Div B of a plasma, by central differences. It needs the ghost points. */
function divergenceKernels(space: Workspace, field: Field): Schedule[] {
  return space.grid.axes.flatMap((axis) => {
    const kernel = new KernelBuilder(space, 'divergence', space.own, axis);
    const { u } = kernel.cell();
    const change = acrossFaces(kernel, kernel.call('mean', u, shifted(u, 1)));
    const slope = kernel.call<Scalar>('solenoidal', change, axis);
    kernel.write(field, [axis > 0 ? kernel.apply('add', kernel.read(field)[0], slope) : slope]);
    return kernel.finish();
  });
}

export function snapshotOf(
  space: Workspace,
  discretisation: Discretisation,
  { spare, correction }: Step,
  averages?: Averages,
): Snapshot {
  const { state, own, grid } = space;
  const { immersion, ghosts } = discretisation;
  const poisson = discretisation.poissonOf(state);
  const divergence = space.setup.physics.magnetic ? spare : undefined;
  const actions = [
    // HyPar writes the field of the last stage.
    space.setup.quirks.electricField ? [] : (poisson?.kernels ?? []),
    poisson?.potentialKernels ?? [],
    immersion?.surfaceKernels ?? [],
    divergence ? [...ghosts.set(state, 'star'), ...divergenceKernels(space, divergence)] : [],
  ].flat();

  async function read(engine: Backend, setup: Setup, into?: Float64Array): ReturnType<Snapshot['read']> {
    const { physics, body, nvars } = setup;
    const coordinates = grid.coordinates.map((x, axis) =>
      x.slice(own.start[axis], own.start[axis] + own.size[axis]),
    );
    const fields: Record<string, GridData> = {};
    function add(name: string, values: Float64Array, axes: Float64Array[] = coordinates): void {
      fields[name] = { grid: axes, nvars: values.length / product(axes.map(({ length }) => length)), values };
    }
    const fixed = { ...physics.outputs, iblank: immersion?.iblank, wall_distance: body?.distances };
    for (const [name, array] of Object.entries(fixed))
      if (array) add(name, valuesIn(array, grid.size, own).slice());
    for (const [name, means] of (await averages?.read(engine)) ?? []) add(name, means);

    const [x] = coordinates;
    const given = physics.electric && (physics.members?.[physics.electric.member] as SpaceValue);
    if (poisson)
      for (const [name, field] of Object.entries({ efield: poisson.electric, potential: poisson.potential }))
        add(name, await download(engine, field, withRange(own, 1, 0, 1)), [x]);
    const givenAt = (_: number, i: number): number =>
      ((given as SpaceValue).at([own.start[0] + i, 0]) as number[])[1];
    if (given && !poisson) add('efield', x.map(givenAt), [x]);
    for (const [name, field] of Object.entries({ divergence, correction }))
      if (field) add(name, await download(engine, field, own));

    const wall = immersion?.surface;
    const surface = wall && {
      vertices: wall.vertices,
      values: Float64Array.from(await engine.read(wall.values.buffer, 0, wall.values.buffer.length)),
    };
    const values = await download(engine, state, own, into);
    return { grid: coordinates, nvars, values, variables: physics.variables, fields, surface };
  }
  return { actions, read };
}
