/**
 * Turns a kernel's graph into straight-line code for a march. A term that neighbouring points share is
 * computed once, where it is first needed, and carried in registers to the points that need it later.
 */

import { cached, times } from '../arrays.js';
import { type Scalar, type Term, termsOf } from './graph.js';
import {
  type Carry,
  type Instruction,
  inputsOf,
  type Operand,
  type Schedule,
  type Write,
} from './instructions.js';
import { type Kernel, LEAST_NUMBER, rootsOf, viewOf } from './kernel.js';
import { type Access, shiftAccess } from './memory.js';
import { Sharing } from './sharing.js';
import { Shortcuts } from './shortcuts.js';
import { checkBounds } from './uses.js';

const plain = (register: number): Operand => ({ register, negated: false });

/** `choose` may have fewer terms carried, which are then computed again. */
export function schedule(kernel: Kernel, choose?: (sharing: Sharing) => void): Schedule {
  const roots = rootsOf(kernel);
  const terms = termsOf(roots);
  const shortcuts = new Shortcuts(roots, terms);
  const sharing = new Sharing([...roots, ...shortcuts.aligned()], terms, shortcuts.rare);
  choose?.(sharing);
  const setup: Instruction[] = [];
  const body: Instruction[] = [];
  const carries: Carry[] = [];
  const loopCarried: { register: number; first: Operand; access: Access }[] = [];
  const { access: placed, offset } = viewOf(kernel);
  const termOf = new Map<number, Term>();
  let registers = 0;

  function emit(list: Instruction[], term: Term, shift: number, resolve: (x: Scalar) => Operand): number {
    const operands = term.operands.map((operand) => resolve(operand.shifted(shift)));
    const target = registers++;
    termOf.set(target, term);
    if (term.op === 'constant') list.push({ target, op: 'constant', value: term.value });
    else if (term.op === 'index')
      list.push({ target, op: 'index', axis: term.axis, shift: shift + (offset[term.axis] ?? 0) });
    else if ('access' in term) {
      const at = term.op === 'loopCarried' ? shift - 1 : shift;
      list.push({ target, op: 'load', access: placed(shiftAccess(term.access, kernel.axis, at)) });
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
    const { lead, tail } = sharing.spanOf(term);
    if (term.op === 'loopCarried') {
      if (lead !== 0 || tail !== 0) throw new Error(`${kernel.name} shifts a loop-carried value`);
      const first = atStart({ term, shift: 0, negated: false });
      loopCarried.push({ register: registers, first, access: placed(term.access) });
      termOf.set(registers, term);
      return [registers++];
    }
    const held = [emit(body, term, lead, inBody), ...times(lead - tail, () => registers++)];
    for (let age = 1; age < held.length; age++) {
      const first = atStart({ term, shift: lead - age, negated: false });
      carries.push({ register: held[age], first, next: plain(held[age - 1]), isHistory: true });
      termOf.set(held[age], term);
    }
    return held;
  }

  const repeats = new Map<string, number>();
  function inBody(scalar: Scalar): Operand {
    const { term, shift, negated } = scalar;
    if (!term.moving) return atStart(scalar);
    const register = sharing.isRecomputed(term)
      ? cached(repeats, `${term.id} ${shift}`, () => emit(body, term, shift, inBody))
      : cached(histories, term, () => history(term))[sharing.spanOf(term).lead - shift];
    return { register, negated };
  }

  const writes: Write[] = [];
  const totals: Write[] = [];
  for (const { access, value, when, combine } of kernel.stores) {
    const operand = inBody(value);
    if (!combine) {
      writes.push({ access: placed(access), value: operand, when: when && inBody(when) });
      continue;
    }
    const [start, total, updated] = times(3, () => registers++);
    setup.push({ target: start, op: 'constant', value: combine === 'signedMax' ? LEAST_NUMBER : 0 });
    body.push({ target: updated, op: combine === 'add' ? 'add' : 'max', operands: [plain(total), operand] });
    carries.push({ register: total, first: plain(start), next: plain(updated), isHistory: false });
    totals.push({ access: placed(access), value: plain(total) });
  }
  for (const { register, first, access } of loopCarried) {
    const write = writes.find((w) => w.access.buffer === access.buffer && w.access.base === access.base);
    if (!write) throw new Error(`${kernel.name} carries a value that it does not store`);
    carries.push({ register, first, next: write.value, isHistory: false });
  }

  const results = [...writes.flatMap(inputsOf), ...carries.map(({ next }) => next.register)];
  const passages = shortcuts.passagesOf(body, termOf, results);
  const result = {
    kernel,
    registers,
    termOf,
    setup,
    body: passages.flatMap((passage) => [...passage.always, ...passage.rare, ...passage.shortcuts]),
    passages,
    writes,
    carries,
    totals,
    sequential: loopCarried.length > 0,
  };
  checkBounds(result);
  return result;
}
