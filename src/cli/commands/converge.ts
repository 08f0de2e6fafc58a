/** `shockline converge`: runs a case on finer and finer grids, and prints its errors and their orders. */
import type { BackendOptions, Norms, Result } from '../../api.js';
import { times } from '../../arrays.js';
import { suitedTo } from '../../backends/choose.js';
import { withRun } from '../../driver/launch.js';
import { checkRoomAt } from '../../driver/room.js';
import { locating } from '../../errors.js';
import { backendLine } from '../../formats/hypar/summaries.js';
import type { Settings } from '../../importers/module/define.js';
import { importCase, inModule } from '../../node/case-module.js';
import { checkedCase, type LoadedCase } from '../../node/load-case.js';
import { NODE } from '../../node/platform.js';
import { type LineMap, mapLines } from '../../numerics/lines.js';
import { resample } from '../../numerics/resample.js';
import { scientific } from '../../printf.js';
import type { Setup } from '../../setup/setup.js';
import { USUAL_TOLERANCE } from '../../solver/additive/accuracy.js';
import { relativeNorms } from '../../solver/diagnostics/norms.js';
import { givenCfl } from '../../solver/time/step-rate.js';
import type { CaseFlags } from '../flags.js';
import { print, warn } from '../terminal/print.js';

export interface ConvergeFlags extends BackendOptions, CaseFlags {
  readonly levels: number;
  /** The time step shrinks as this power of the spacing. */
  readonly dtPower?: number;
}

const NORMS = ['l1', 'l2', 'linf'] as const;

const line = (size: string, cells: readonly string[]): string =>
  size.padEnd(14) + cells.map((cell, i) => cell.padStart(i % 2 ? 7 : 12)).join('');

const meansOfPairs: LineMap = (cells) =>
  times(cells.length / 2, (i) => (cells[2 * i] + cells[2 * i + 1]) / 2);

/** The values, with NaN in the solid. */
const withoutSolid = ({ values, nvars, fields: { iblank } }: Result): Float64Array =>
  iblank ? values.map((value, i) => (iblank.values[Math.floor(i / nvars)] ? value : Number.NaN)) : values;

export async function convergeCommand(path: string, flags: ConvergeFlags): Promise<void> {
  const { define } = await importCase(path, 'a folder has only one grid');
  await checkRoomAt(path, flags.set, flags);
  const checked = (settings?: Settings): LoadedCase => checkedCase(inModule(path), define(settings), warn);
  const { grid, timing, periodic, exact, volumes, interpolation, spec, additive } = checked(flags.set).setup;
  // The staggered scheme smears the more, the shorter its steps are.
  const { dtPower = interpolation.staggered ? 1 : 5 / 3 } = flags;
  const grids = flags.levels + Number(!exact);
  const options = suitedTo(
    grid.points * 2 ** (grid.ndims * (grids - 1)),
    { ...flags, onWarning: warn },
    spec,
    NODE,
  );
  let [coarser, before]: [{ setup: Setup; values: Float64Array }?, Norms?] = [];
  let cfl = 0;

  function printErrors(size: readonly number[], errors: Norms): void {
    const orderOf = (norm: keyof Norms): string =>
      before ? Math.log2(before[norm] / errors[norm]).toFixed(2) : '';
    const cells = NORMS.flatMap((norm) => [scientific(errors[norm], 3), orderOf(norm)]);
    print(line(size.join('x'), cells));
    before = errors;
  }

  for (let level = 0; level < grids; level++) {
    const cells = grid.size.map((count) => count * 2 ** level);
    const shrinking = 2 ** (-level * dtPower);
    const stepping =
      'dt' in timing ? { dt: timing.dt * shrinking } : level > 0 && { cfl: cfl * shrinking * 2 ** level };
    // An error of third order in the step shrinks so.
    const tolerance = additive?.adaptivity && {
      'solver.tolerance':
        ((additive?.tolerances.kind === 'own' && additive.tolerances.tolerance) || USUAL_TOLERANCE) *
        shrinking ** 3,
    };
    if (level > 0) await checkRoomAt(path, { ...flags.set, cells }, flags);
    const loaded = checked({ ...flags.set, cells, ...stepping, ...tolerance });
    const result = await locating(loaded.locate, () =>
      withRun(loaded.setup, options, NODE, (single) => {
        if (level === 0) {
          if ('cfl' in timing) cfl = givenCfl(single.solver.stepper.plan.space, timing);
          print(backendLine(single.backend));
          print(`Relative errors against ${exact ? 'the exact solution' : 'the next finer grid'}:`);
          print(line('cells', ['L1', 'order', 'L2', 'order', 'Linf', 'order']));
        }
        return single.run();
      }),
    );
    if (result.errors) {
      printErrors(cells, result.errors);
      continue;
    }
    const values = withoutSolid(result);
    if (coarser) {
      const [{ setup, values: own }, { size }] = [coarser, coarser.setup.grid];
      const finer =
        volumes.length > 0
          ? mapLines(values, cells, size, () => meansOfPairs)
          : resample(values, cells, size, periodic);
      const isShared = (p: number): boolean => !Number.isNaN(own[p * setup.nvars] + finer[p * setup.nvars]);
      const fluid = Float64Array.from({ length: setup.grid.points }, (_, p) => Number(isShared(p)));
      printErrors(
        size,
        relativeNorms(setup, (i) => own[i] - finer[i], finer, fluid),
      );
    }
    coarser = { setup: loaded.setup, values };
  }
}
