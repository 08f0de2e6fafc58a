/** Rows of measurements. Many steps go by between two readings, so the device keeps the rows until then. */

import { chunks, sum, times } from '../../arrays.js';
import type { Backend } from '../../backends/backend.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Combination } from '../../compiler/kernel.js';
import { KernelBuilder } from '../../kernels/builder.js';
import { type Field, realBuffer, uniformField } from '../../kernels/field.js';
import type { Reduction } from '../../kernels/reduction.js';
import { overRanks, readField, type Totals } from '../../kernels/totals.js';
import type { Workspace } from '../../kernels/workspace.js';
import { boxOf } from '../../mesh/grid.js';
import type { StepStatus } from '../time/status.js';
import type { Outflow } from './conservation.js';
import { measureProbes, measureState, type StateMeasures } from './measures.js';

/** A batch keeps fewer rows, since the rows of all its members are read. */
const [ROWS_ALONE, ROWS_IN_BATCH] = [64, 8];

/** The device's status at some moment of a round. */
export interface Progress {
  /** The steps taken in the round. */
  readonly steps: number;
  readonly status: readonly number[];
}

export interface Measurement extends Progress, StateMeasures {
  readonly probes: readonly (readonly number[])[];
  /** What `historyRow` takes. */
  readonly history: readonly number[];
  /** What has left the grid since the measurement before. */
  readonly outflow: readonly number[];
}

export interface DeviceReading extends Progress {
  /** Whether the next step has failed: on any rank, and on this rank. */
  readonly failed: boolean;
  readonly failedHere: boolean;
  readonly rows: Measurement[];
}

export class DiagnosticsBuffer {
  /** The kernels that add a row, and the kernels that follow a reading. */
  readonly measuring: readonly Schedule[];
  readonly reset: readonly Schedule[];
  readonly capacity: number;
  /** The uniform that tells the number of the next row. */
  readonly cursor: Field;
  private readonly state: Totals<StateMeasures>;
  /** For each part of a row, how the ranks' numbers are combined. The first part is a copy of the status. */
  private readonly parts: readonly (readonly Combination[])[];

  /** Build it last, since its rows follow all else that is appended to the status. The caller runs the kernels of the history. */
  constructor(
    private readonly space: Workspace,
    private readonly status: StepStatus,
    previous: Field,
    inBatch: boolean,
    outflow?: Outflow,
    history?: Reduction,
  ) {
    const { axes, ndims } = space.grid;
    this.capacity = inBatch ? ROWS_IN_BATCH : ROWS_ALONE;
    this.cursor = uniformField(realBuffer('diagnostics row', 1), 0, 1, ndims);
    this.state = measureState(space, previous);
    const reductions = [this.state, measureProbes(space), ...(outflow?.drain() ?? [])];
    const header = uniformField(status.buffer, 0, status.buffer.length, ndims);
    this.parts = [
      Array(header.components).fill('max'),
      history?.combinations ?? [],
      ...reductions.map(({ combinations }) => combinations),
    ];
    const width = this.parts.flat().length;
    const rows = status.append(this.capacity * width);

    const box = boxOf(axes.map(() => 1).with(0, this.capacity));
    const entry = new KernelBuilder(space, 'diagnostics entry', box);
    const values = entry.read([header, ...[history ?? [], reductions].flat().map(({ results }) => results)]);
    entry.write({ ...rows, strides: rows.strides.with(0, width) }, values, {
      when: entry.apply('equal', entry.index(), entry.read(this.cursor)[0]),
    });
    this.measuring = [...reductions.flatMap(({ kernels }) => kernels), ...entry.finish()];
    this.reset = status.reset();
  }

  /** Waits for the device, and reads a member's status and so many rows. */
  async read(engine: Backend, count: number): Promise<DeviceReading> {
    const { comm } = this.space.setup.split;
    const [combinations, first] = [this.parts.flat(), this.parts[0].length];
    const all = uniformField(this.status.buffer, 0, first + count * combinations.length, 0);
    const entries = await readField(engine, all);
    const own = this.status.interpret(entries);
    const ranks = comm.allgather(own);
    const steps = Math.min(...ranks.map((rank) => rank.steps));
    const rows = chunks(overRanks(comm, entries.slice(first), combinations), combinations.length);
    return {
      steps,
      status: entries,
      failed: ranks.some(({ failed }) => failed),
      failedHere: own.failed && own.steps === steps,
      rows: rows.map((row) => this.measurementOf(row)),
    };
  }

  private measurementOf(row: number[]): Measurement {
    const { nvars } = this.space.setup;
    const [status, history, state, probes, ...byAxis] = this.parts.map(({ length }) => row.splice(0, length));
    return Object.assign(this.state.named(state), {
      steps: this.status.interpret(status).steps,
      status,
      history,
      probes: chunks(probes, nvars),
      outflow: times(nvars, (v) => sum(byAxis.map((totals) => totals[v]))),
    });
  }
}
