/**
 * What the device tells the host: how many steps stayed finite, and rows of measurements.
 * Many steps go by between readings, so the device keeps the rows until then.
 */
import { chunks, sum, times } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/schedule.js';
import type { Outflow } from './conservation.js';
import { type Field, realBuffer, uniformField } from './field.js';
import { Pass, type State } from './pass.js';
import { type Reduced, reduce } from './reduction.js';
import type { Workspace } from './workspace.js';

export const JOURNAL_ROWS = 64;

/** Where the buffer keeps: whether this step failed, whether an earlier one did, the good steps, and the next row. */
const [FAILED, HALTED, STEPS, ROW, FIRST_ROW] = [0, 1, 2, 3, 4];

export interface Measurement {
  /** The CFL number of the step, over dt. */
  readonly crossingRate: number;
  readonly squaredChange: number;
  readonly integrals: readonly number[];
  /** What left the grid since the measurement before. */
  readonly outflow: readonly number[];
}

export class Journal {
  /** Ends a step. */
  readonly tick: readonly Schedule[];
  readonly measure: readonly Schedule[];
  private readonly width: number;
  private readonly buffer;
  private rows = 0;

  constructor(
    private readonly space: Workspace,
    /** The state before the last step. */
    previous: Field,
    outflow: Outflow | undefined,
  ) {
    const reductions = [
      reduce(space, 'measure', space.grid.interior, (pass) => this.measured(pass, previous)),
      ...(outflow?.drain() ?? []),
    ];
    this.width = sum(reductions.map(({ results }) => results.components));
    this.buffer = realBuffer('journal', FIRST_ROW + JOURNAL_ROWS * this.width);

    const entry = new Pass(space, 'journal entry', { start: [0], size: [JOURNAL_ROWS] });
    const rows = { ...uniformField(this.buffer, FIRST_ROW, this.width, 1), strides: [this.width] };
    const when = entry.graph.apply('equal', entry.index(), entry.read(this.slot(ROW, 1))[0]);
    entry.write(
      rows,
      reductions.flatMap(({ results }) => entry.read(results)),
      { when },
    );
    this.measure = [...reductions.flatMap(({ kernels }) => kernels), ...entry.finish()];

    const tick = new Pass(space, 'tick', { start: [0], size: [1] });
    const [[failed], [steps]] = [FAILED, STEPS].map((position) => tick.read(this.slot(position, 1)));
    const { graph } = tick;
    tick.write(this.slot(HALTED, 1), [failed]);
    tick.write(this.slot(STEPS, 1), [
      graph.apply('add', steps, graph.apply('add', graph.constant(1), failed.negatedIf(true))),
    ]);
    this.tick = tick.finish();
  }

  /** Holds until a step has failed. From then on the state is left as that step made it. */
  running(pass: Pass): Scalar {
    return pass.graph.apply('equal', pass.read(this.slot(HALTED))[0], pass.graph.constant(0));
  }

  /** Fails the step wherever its result is not finite. */
  watch(pass: Pass, result: State): void {
    const { graph } = pass;
    const total = result.reduce((a, b) => graph.apply('add', a, b));
    pass.write(this.slot(FAILED), [graph.constant(1)], {
      when: graph.apply('not', graph.apply('finite', total)),
    });
  }

  get full(): boolean {
    return this.rows >= JOURNAL_ROWS;
  }

  addRow(backend: Backend): void {
    backend.write(this.buffer, ROW, [this.rows++]);
    backend.launch(this.measure);
  }

  /** Waits for the device, and empties the journal. */
  async collect(backend: Backend): Promise<{ steps: number; failed: boolean; rows: Measurement[] }> {
    const entries = Array.from(await backend.read(this.buffer, 0, FIRST_ROW + this.rows * this.width));
    backend.write(this.buffer, STEPS, [0]);
    this.rows = 0;
    const { nvars } = this.space.setup;
    const rows = chunks(entries.slice(FIRST_ROW), this.width).map(
      ([crossingRate, squaredChange, ...rest]) => {
        const [integrals, ...byAxis] = chunks(rest, nvars);
        const outflow = times(nvars, (i) => sum(byAxis.map((totals) => totals[i])));
        return { crossingRate, squaredChange, integrals, outflow };
      },
    );
    return { steps: entries[STEPS], failed: entries[FAILED] !== 0, rows };
  }

  private slot(position: number, ndims: number = this.space.grid.ndims): Field {
    return uniformField(this.buffer, position, 1, ndims);
  }

  private measured(pass: Pass, previous: Field): Reduced {
    const { axes, ndims } = this.space.grid;
    const [before, after] = [pass.cell(previous), pass.cell()];
    const inverseSpacing = axes.map((axis) => pass.inverseSpacing(axis));
    const contents = pass.call('scaled', pass.call<Scalar>('cell_measure', after, ndims), after.u);
    return [
      ['max', pass.call<Scalar>('crossing_rate', before, inverseSpacing)],
      ['add', pass.call<Scalar>('squared_change', before.u, after.u)],
      ...contents.map((value) => ['add', value] as const),
    ];
  }
}
