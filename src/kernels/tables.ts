/**
 * Numbers that the host computes, and that stay as they are during a run. The numbers on which all members of a batch agree
 * are kept once, or folded into the kernels. The others are filled in for each member.
 */
import { isSame } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import type { Buffer } from '../compiler/memory.js';
import type { Layout } from '../mesh/layout.js';
import type { Setup } from '../setup/setup.js';
import { type Field, newPool, type Pool, realBuffer, uniformField } from './field.js';

/** Numbers that a kernel loads, or that are folded into it. */
export type Loadable = Field | readonly (number | Field)[];

/** Tables up to this length share one buffer, since a kernel can bind only a few. */
const SMALL_TABLE = 1 << 16;

export class Tables {
  private readonly common = newPool('tables');
  private readonly personal = newPool("members' tables");
  private readonly fillings: { buffer: Buffer; first: number; entriesOf(setup: Setup): ArrayLike<number> }[] =
    [];
  private readonly assumptions: ((setup: Setup) => boolean)[] = [];

  /** The samples show what differs between members. */
  constructor(private readonly samples: readonly Setup[]) {}

  /** The buffers of which each member needs its own. */
  get separate(): Buffer[] {
    return this.fillings.map(({ buffer }) => buffer);
  }

  /** A field that is the same for any member. */
  constant(layout: Layout, values: Float64Array): Field {
    const { buffer, first } = roomIn(this.common, values.length);
    buffer.initial.push({ first, values });
    return { ...layout, buffer, origin: layout.origin + first };
  }

  field(layout: Layout, entriesOf: (setup: Setup) => Float64Array): Field {
    const values = entriesOf(this.samples[0]);
    const agrees = (setup: Setup): boolean => setup === this.samples[0] || isSame(entriesOf(setup), values);
    if (this.samples.every(agrees)) {
      this.assumptions.push(agrees);
      return this.constant(layout, values);
    }
    const { buffer, first } = roomIn(this.personal, values.length);
    this.fillings.push({ buffer, first, entriesOf });
    return { ...layout, buffer, origin: layout.origin + first };
  }

  numbers(of: (setup: Setup) => readonly number[]): (number | Field)[] {
    const lists = this.samples.map(of);
    const [usual] = lists;
    const varying = usual.flatMap((value, i) => (lists.every((list) => list[i] === value) ? [] : i));
    this.assumptions.push((setup) =>
      of(setup).every((value, i) => value === usual[i] || varying.includes(i)),
    );
    if (varying.length === 0) return [...usual];
    const { buffer, first } = roomIn(this.personal, varying.length);
    const entriesOf = (setup: Setup): number[] => of(setup).filter((_, i) => varying.includes(i));
    this.fillings.push({ buffer, first, entriesOf });
    const { ndims } = this.samples[0].grid;
    return usual.map((value, i) =>
      varying.includes(i) ? uniformField(buffer, first + varying.indexOf(i), 1, ndims) : value,
    );
  }

  /** Numbers that are never folded, since even members that share a setup may differ in them. */
  perMember(name: string, of: (setup: Setup) => readonly number[]): Field {
    const [sample] = this.samples;
    const buffer = realBuffer(name, of(sample).length);
    this.fillings.push({ buffer, first: 0, entriesOf: of });
    return uniformField(buffer, 0, buffer.length, sample.grid.ndims);
  }

  /** Whether a member agrees on all that the samples agreed on. */
  admit(setup: Setup): boolean {
    return this.samples.includes(setup) || this.assumptions.every((holds) => holds(setup));
  }

  /** Writes a member's numbers into the buffers that exist. */
  fill(engine: Backend, setup: Setup, buffers: readonly Buffer[]): void {
    for (const { buffer, first, entriesOf } of this.fillings) {
      if (buffers.includes(buffer)) engine.write(buffer, first, entriesOf(setup));
    }
  }
}

function roomIn(pool: Pool, length: number): { buffer: Pool; first: number } {
  const buffer = length <= SMALL_TABLE ? pool : newPool('table');
  buffer.length += length;
  return { buffer, first: buffer.length - length };
}
