/**
 * Frees registers in a tile, by loading or computing cheap values again where they are next needed. Belady's rule (1966)
 * picks them: the value that has longest to wait goes first. A branch makes its own, so that none waits for rare work.
 */
import { cached, sum } from '../arrays.js';
import type { Term } from './graph.js';
import { historiesOf, inputsOf, type Operand, type Schedule } from './instructions.js';
import {
  type Branch,
  copyOf,
  type Definition,
  type Phases,
  rareInputsOf,
  type TileStep,
  usualInputsOf,
} from './steps.js';
import type { Sizes } from './tiling.js';

/** A value is cheap if it takes at most so many operations for each of its words, counted from memory. */
const CHEAP = 32;
/** A value that has waited no more steps than this is not made again. */
const SHORT_WAIT = 40;

/** The cheap registers, with what it costs to make each again. A buffer that the kernel writes cannot be read again. */
export function cheapValuesOf(scheduled: Schedule, { operationsOf, wordsOf }: Sizes): Map<number, number> {
  const { setup, body, writes, termOf } = scheduled;
  const written = new Set(writes.map(({ access }) => access.buffer));
  const costs = new Map([...historiesOf(scheduled).keys()].map((register) => [register, 1]));
  const own = new Map(costs);
  const cones = new Map([...costs.keys()].map((register) => [register, [register]]));
  for (const step of [...setup, ...body]) {
    const term = termOf.get(step.target) as Term;
    if (step.op === 'constant') cones.set(step.target, []);
    const isOverwritten = step.op === 'load' && written.has(step.access.buffer);
    if (step.op === 'constant' || step.op === 'shortcut' || isOverwritten) continue;
    if (!inputsOf(step).every((input) => cones.has(input))) continue;
    own.set(step.target, operationsOf(term));
    const cone = [step.target, ...new Set(inputsOf(step).flatMap((input) => cones.get(input) as number[]))];
    const cost = sum(cone.map((register) => own.get(register) as number));
    if (cost > CHEAP * wordsOf(term)) continue;
    cones.set(step.target, cone);
    costs.set(step.target, cost);
  }
  return costs;
}

/** The newest copy of a value, and the steps at which it was made and last used. */
interface Copy {
  readonly register: number;
  readonly madeAt: number;
  usedAt: number;
}

/** The same phases, with about so many words alive at most, as far as the `cheap` values allow. */
export function rematerialised(
  scheduled: Schedule,
  phases: Phases,
  cheap: ReadonlyMap<number, number>,
  sizes: Sizes,
  words: number,
): Phases {
  /** The steps at which each register is used, and at which it is defined, which count as negative. */
  const events = new Map<number, number[]>();
  for (const [i, step] of phases.flat().entries()) {
    const costly = 'shortcuts' in step ? rareInputsOf(step).filter((input) => !cheap.has(input)) : [];
    for (const input of [...usualInputsOf(step), ...costly]) cached(events, input, () => []).push(i + 1);
    if ('target' in step) cached(events, step.target, () => []).push(-(i + 1));
  }
  const definitions = new Map<number, Definition>();
  let copies = new Map<number, Copy>();
  /** The values that wait in registers for a later step, and those that this step has touched. */
  const [held, touched] = [new Set<number>(), new Set<number>()];
  /** Copies of one number share an address, so the number rises only when a value has had it before. */
  let copyNumber = 1;
  const named = new Set<number>();
  let now = 0;
  /** The steps of this phase, and within a branch, those of the branch. */
  const steps: TileStep[] = [];
  let inBranch: Definition[] | undefined;

  function branch({ rare, shortcuts }: Branch): Branch {
    const usual = shortcuts.map(({ operands }) => operands.slice(0, 2).map((operand) => use(operand)));
    const outside = copies;
    const inside: Definition[] = [];
    [copies, inBranch] = [new Map([...outside].filter(([register]) => !cheap.has(register))), inside];
    for (const step of rare) define(step, step.target);
    const ends = shortcuts.map((step, i) => ({ ...step, operands: [...usual[i], use(step.operands[2])] }));
    [copies, inBranch] = [outside, undefined];
    for (const { target } of shortcuts) keep(target, target);
    return { rare: inside, shortcuts: ends };
  }

  function define(step: Definition, target: number, isAgain: boolean = false): void {
    const operands = 'operands' in step && {
      operands: step.operands.map((operand) => use(operand, isAgain)),
    };
    (inBranch ?? steps).push({ ...step, ...operands, target });
    definitions.set(step.target, step);
    keep(step.target, target);
  }

  function keep(original: number, register: number): void {
    copies.set(original, { register, madeAt: now, usedAt: now });
    if (!inBranch) touched.add(original);
  }

  function use({ register, negated }: Operand, isAgain: boolean = false): Operand {
    if (!isAtHand(register, isAgain)) {
      if (named.has(copyOf(scheduled, register, copyNumber))) copyNumber++;
      const target = copyOf(scheduled, register, copyNumber);
      named.add(target);
      define(definitions.get(register) as Definition, target, true);
    }
    const copy = copies.get(register) as Copy;
    copy.usedAt = now;
    touched.add(register);
    return { register: copy.register, negated };
  }

  /** What is made again starts from new loads. Otherwise the device's compiler would know it, and keep the old value. */
  function isAtHand(register: number, isAgain: boolean): boolean {
    if (!cheap.has(register)) return true;
    const copy = copies.get(register);
    if (!copy) return false;
    if (isAgain && !('operands' in (definitions.get(register) as Definition)))
      return now - copy.madeAt <= SHORT_WAIT;
    return held.has(register) || now - copy.usedAt <= SHORT_WAIT;
  }

  /** The step of a value's next use, which is not positive if it has none. */
  const nextUseOf = (register: number): number =>
    events.get(register)?.find((step) => Math.abs(step) > now) ?? 0;
  const waitOf = (register: number): number => nextUseOf(register) - (copies.get(register) as Copy).usedAt;
  const gainOf = (register: number): number => (nextUseOf(register) - now) / (cheap.get(register) as number);
  function wordsOf(register: number): number {
    const term = scheduled.termOf.get(register) as Term;
    return term.op === 'constant' ? 0 : sizes.wordsOf(term);
  }

  function evict(): void {
    for (const register of touched) {
      if (nextUseOf(register) > 0) held.add(register);
      else held.delete(register);
    }
    touched.clear();
    let excess = sum([...held].map(wordsOf)) - words;
    if (excess <= 0) return;
    const waiting = [...held].filter((register) => cheap.has(register) && waitOf(register) > SHORT_WAIT);
    for (const register of waiting.sort((a, b) => gainOf(b) - gainOf(a))) {
      held.delete(register);
      excess -= wordsOf(register);
      if (excess <= 0) return;
    }
  }

  return phases.map((phase) => {
    for (const step of phase) {
      now++;
      if ('target' in step) define(step, step.target);
      else if ('shortcuts' in step) steps.push(branch(step));
      else if ('passes' in step) steps.push({ ...step, value: use(step.value) });
      else steps.push({ ...step, value: use(step.value), when: step.when && use(step.when) });
      evict();
    }
    return steps.splice(0);
  });
}
