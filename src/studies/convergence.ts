/** Runs a module on finer and finer grids, and finds the error on each. */
import type { BackendInfo, BackendOptions, Norms, Result } from '../api.js';
import { times } from '../arrays.js';
import { suitedTo } from '../backends/choose.js';
import { withRun } from '../driver/launch.js';
import { checkRoomAt } from '../driver/room.js';
import { locating } from '../errors.js';
import type { Settings } from '../importers/module/define.js';
import { sizeOf } from '../mesh/grid-array.js';
import { importCase, inModule } from '../node/case-module.js';
import { checkedCase } from '../node/load-case.js';
import { NODE } from '../node/platform.js';
import { type LineMap, mapLines } from '../numerics/lines.js';
import { resample } from '../numerics/resample.js';
import type { Setup } from '../setup/setup.js';
import { USUAL_TOLERANCE } from '../solver/additive/accuracy.js';
import { relativeNorms } from '../solver/diagnostics/norms.js';
import { givenCfl } from '../solver/time/step-rate.js';

export interface ConvergenceOptions extends BackendOptions {
  readonly settings?: Settings;
  readonly levels: number;
  /** The time step shrinks as this power of the spacing. */
  readonly dtPower?: number;
  onWarning(message: string): void;
  /** Without an exact solution, each grid is compared with the next. */
  onStart(backend: BackendInfo, hasExact: boolean): void;
}

const meansOfPairs: LineMap = (cells) =>
  times(cells.length / 2, (i) => (cells[2 * i] + cells[2 * i + 1]) / 2);

/** The values, with NaN in the solid. */
const withoutSolid = ({ values, nvars, fields: { iblank } }: Result): Float64Array =>
  iblank ? values.map((value, i) => (iblank.values[Math.floor(i / nvars)] ? value : Number.NaN)) : values;

/** The errors of a solution against one on twice as many cells, where both have fluid. */
function errorsAgainst(setup: Setup, coarse: Result, fine: Result): Norms {
  const { grid, nvars, volumes, periodic } = setup;
  const [own, values] = [withoutSolid(coarse), withoutSolid(fine)];
  const finer =
    volumes.length > 0
      ? mapLines(values, sizeOf(fine), grid.size, () => meansOfPairs)
      : resample(values, sizeOf(fine), grid.size, periodic);
  const isShared = (p: number): boolean => !Number.isNaN(own[p * nvars] + finer[p * nvars]);
  const fluid = Float64Array.from({ length: grid.points }, (_, p) => Number(isShared(p)));
  return relativeNorms(setup, (i) => own[i] - finer[i], finer, fluid);
}

/** Gives the size and the errors of each grid as soon as they are known. */
export async function* convergence(
  path: string,
  given: ConvergenceOptions,
): AsyncGenerator<[readonly number[], Norms]> {
  const { settings, levels, onWarning, onStart } = given;
  const { define } = await importCase(path, 'a folder has only one grid');
  const setUp = (changes?: Settings): Setup =>
    checkedCase(inModule(path), define({ ...settings, ...changes }), onWarning).setup;
  await checkRoomAt(path, settings, given);
  const { grid, timing, exact, interpolation, spec, additive } = setUp();
  // The staggered scheme smears the more, the shorter its steps are.
  const { dtPower = interpolation.staggered ? 1 : 5 / 3 } = given;
  const tolerance = (additive?.tolerances.kind === 'own' && additive.tolerances.tolerance) || USUAL_TOLERANCE;
  const grids = levels + Number(!exact);
  const options = suitedTo(grid.points * 2 ** (grid.ndims * (grids - 1)), given, spec, NODE);
  let coarser: [Setup, Result] | undefined;
  let cfl = 0;

  for (let level = 0; level < grids; level++) {
    const cells = grid.size.map((count) => count * 2 ** level);
    const shrinking = 2 ** (-level * dtPower);
    const stepping =
      'dt' in timing ? { dt: timing.dt * shrinking } : level > 0 && { cfl: cfl * shrinking * 2 ** level };
    // The error is of third order in the step. A setting "tolerance" could meet a parameter of that name.
    const accuracy = additive?.adaptivity && { 'solver.tolerance': tolerance * shrinking ** 3 };
    if (level > 0) await checkRoomAt(path, { ...settings, cells }, given);
    const setup = setUp({ cells, ...stepping, ...accuracy });
    const result = await locating(inModule(path), () =>
      withRun(setup, options, NODE, (single) => {
        if (level === 0 && 'cfl' in timing) cfl = givenCfl(single.solver.stepper.plan.space, timing);
        if (level === 0) onStart(single.backend, Boolean(exact));
        return single.run();
      }),
    );
    if (result.errors) yield [cells, result.errors];
    else if (coarser) yield [coarser[0].grid.size, errorsAgainst(...coarser, result)];
    coarser = [setup, result];
  }
}
