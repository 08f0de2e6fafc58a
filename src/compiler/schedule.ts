/**
 * Turns a kernel's graph into straight-line code for a march. A term that neighbouring points share is
 * computed once, where it is first needed, and carried in registers to the points that need it later.
 */
import { cached, times } from '../arrays.js';
import { type Operation, type Scalar, type Term, termsOf } from './graph.js';
import { type Access, type Kernel, reach, shiftAccess } from './kernel.js';

export interface Operand {
  readonly register: number;
  readonly negated: boolean;
}

export type Instruction = { readonly target: number } & (
  | { readonly op: 'constant'; readonly value: number }
  | { readonly op: 'index'; readonly axis: number; readonly shift: number }
  | { readonly op: 'load'; readonly access: Access }
  | { readonly op: Operation; readonly operands: readonly Operand[] }
);

export interface Write {
  readonly access: Access;
  readonly value: Operand;
  readonly when?: Operand;
}

/** A register that lives across points. After each point, all carries take their `next` values at once. */
export interface Carry {
  readonly register: number;
  readonly first: Operand;
  readonly next: Operand;
}

export interface Schedule {
  readonly kernel: Kernel;
  readonly registers: number;
  /** Runs once a segment, at its first point. */
  readonly setup: readonly Instruction[];
  readonly body: readonly Instruction[];
  readonly writes: readonly Write[];
  readonly carries: readonly Carry[];
  /** The results of combining stores, written after the segment. */
  readonly totals: readonly Write[];
  /** Whether a point needs what the point before it stored, so that a line's segments must run in order. */
  readonly sequential: boolean;
}

/** The foremost and hindmost shift at which the loop's body needs a term. */
interface Span {
  lead: number;
  tail: number;
}

function spansOf(roots: readonly Scalar[], terms: readonly Term[]): Map<Term, Span> {
  const spans = new Map<Term, Span>();
  const need = ({ term, shift }: Scalar): void => {
    const span = cached(spans, term, () => ({ lead: shift, tail: shift }));
    span.lead = Math.max(span.lead, shift);
    span.tail = Math.min(span.tail, shift);
  };
  roots.forEach(need);
  for (const term of terms.toReversed()) {
    const { lead } = spans.get(term) as Span;
    for (const operand of term.operands) need(operand.shifted(lead));
  }
  return spans;
}

const plain = (register: number): Operand => ({ register, negated: false });

export function schedule(kernel: Kernel): Schedule {
  const roots = kernel.stores.flatMap(({ value, when }) => (when ? [value, when] : [value]));
  const terms = termsOf(roots);
  const spans = spansOf(roots, terms);
  const setup: Instruction[] = [];
  const body: Instruction[] = [];
  const carries: Carry[] = [];
  const recalls: { register: number; first: Operand; access: Access }[] = [];
  let registers = 0;

  function emit(list: Instruction[], term: Term, shift: number, resolve: (x: Scalar) => Operand): number {
    const operands = term.operands.map((operand) => resolve(operand.shifted(shift)));
    const target = registers++;
    if (term.op === 'constant') list.push({ target, op: 'constant', value: term.value });
    else if (term.op === 'index') list.push({ target, op: 'index', axis: term.axis, shift });
    else if ('access' in term) {
      const offset = term.op === 'recall' ? shift - 1 : shift;
      list.push({ target, op: 'load', access: shiftAccess(term.access, kernel.axis, offset) });
    } else list.push({ target, op: term.op, operands });
    return target;
  }

  const primed = new Map<string, number>();
  function atStart({ term, shift, negated }: Pick<Scalar, 'term' | 'shift' | 'negated'>): Operand {
    const register = cached(primed, `${term.id} ${shift}`, () => emit(setup, term, shift, atStart));
    return { register, negated };
  }

  /** The registers that hold a term in the body, by age. */
  const histories = new Map<Term, number[]>();
  function history(term: Term): number[] {
    const { lead, tail } = spans.get(term) as Span;
    if (term.op === 'recall') {
      if (lead !== 0 || tail !== 0) throw new Error(`${kernel.name} shifts a recalled value`);
      const first = atStart({ term, shift: 0, negated: false });
      recalls.push({ register: registers, first, access: term.access });
      return [registers++];
    }
    const held = [emit(body, term, lead, inBody), ...times(lead - tail, () => registers++)];
    for (let age = 1; age < held.length; age++) {
      const first = atStart({ term, shift: lead - age, negated: false });
      carries.push({ register: held[age], first, next: plain(held[age - 1]) });
    }
    return held;
  }

  function inBody(scalar: Scalar): Operand {
    const { term, shift, negated } = scalar;
    if (!term.moving) return atStart(scalar);
    const age = (spans.get(term) as Span).lead - shift;
    return { register: cached(histories, term, () => history(term))[age], negated };
  }

  const writes: Write[] = [];
  const totals: Write[] = [];
  for (const { access, value, when, combine } of kernel.stores) {
    const operand = inBody(value);
    if (!combine) {
      writes.push({ access, value: operand, when: when && inBody(when) });
      continue;
    }
    const [zero, total, updated] = times(3, () => registers++);
    setup.push({ target: zero, op: 'constant', value: 0 });
    body.push({ target: updated, op: combine, operands: [plain(total), operand] });
    carries.push({ register: total, first: plain(zero), next: plain(updated) });
    totals.push({ access, value: plain(total) });
  }
  for (const { register, first, access } of recalls) {
    const write = writes.find((w) => w.access.buffer === access.buffer && w.access.base === access.base);
    if (!write) throw new Error(`${kernel.name} recalls a value that it does not store`);
    carries.push({ register, first, next: write.value });
  }

  const result = { kernel, registers, setup, body, writes, carries, totals, sequential: recalls.length > 0 };
  checkBounds(result);
  return result;
}

/** A use of memory, and the box of indices over which it is made. */
export interface Use {
  readonly access: Access;
  readonly written: boolean;
  readonly over: 'points' | 'starts' | 'segments';
}

export function usesOf({ setup, body, writes, totals }: Schedule): Use[] {
  const loads = (list: readonly Instruction[], over: Use['over']): Use[] =>
    list.flatMap((step) => (step.op === 'load' ? [{ access: step.access, written: false, over }] : []));
  const direct: Use[] = [
    ...loads(setup, 'starts'),
    ...loads(body, 'points'),
    ...writes.map(({ access }): Use => ({ access, written: true, over: 'points' })),
    ...totals.map(({ access }): Use => ({ access, written: true, over: 'segments' })),
  ];
  const tables = direct.flatMap(({ access, over }) => (access.via ? { access: access.via, over } : []));
  return [...direct, ...tables.map((use) => ({ ...use, written: false }))];
}

/** The lowest and highest position of a use, when the kernel runs over part of its box. */
export function reachOf(
  { axis, segment = 1 }: Kernel,
  { access, over }: Use,
  start: readonly number[],
  size: readonly number[],
): [number, number] {
  if (over !== 'segments') return reach(access, start, size);
  return reach(
    access,
    start.with(axis, start[axis] / segment),
    size.with(axis, Math.ceil(size[axis] / segment)),
  );
}

/** Back ends do not check positions as they run, so every access is checked here. */
function checkBounds(scheduled: Schedule): void {
  const { kernel } = scheduled;
  const origin = kernel.size.map(() => 0);
  for (const use of usesOf(scheduled)) {
    const [low, high] = reachOf(kernel, use, origin, kernel.size);
    const { name, length } = use.access.buffer;
    if (!(low >= 0 && high < length)) {
      throw new Error(`${kernel.name} reaches positions ${low} to ${high} of ${name}, which holds ${length}`);
    }
  }
}
