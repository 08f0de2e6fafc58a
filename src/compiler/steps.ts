/** What an invocation of a tile does, in phases between barriers, and what that costs. */
import { sum } from '../arrays.js';
import type { Term } from './graph.js';
import {
  type EarlierValue,
  type Instruction,
  inputsOf,
  type Passage,
  type Schedule,
  type Write,
} from './instructions.js';
import type { Sizes } from './tiling.js';

/** Puts a value where the neighbours can read it, under the name of the register `passes`. */
interface Passing extends Pick<Write, 'value'> {
  readonly passes: number;
}

/** Reads what was passed in an earlier phase. At age 0 that is the invocation's own value, whose register has been free since. */
interface Receiving {
  readonly target: number;
  readonly history: EarlierValue;
}

export type Definition = Instruction | Receiving;

/** The end of a passage. It has no barrier, so each invocation takes its own way. */
export interface Branch extends Pick<Passage, 'shortcuts'> {
  readonly rare: readonly Definition[];
}

export type TileStep = Definition | Branch | Passing | Write;
export type Phases = readonly (readonly TileStep[])[];

/** A value that is computed again gets a register beyond those of its schedule. Copy 0 is the value's own register. */
export const copyOf = ({ registers }: Schedule, register: number, copy: number): number =>
  register + copy * registers;
export const copyIn = ({ registers }: Schedule, register: number): number => Math.floor(register / registers);
export const originalOf = ({ registers }: Schedule, register: number): number => register % registers;
export const termIn = (scheduled: Schedule, register: number): Term | undefined =>
  scheduled.termOf.get(originalOf(scheduled, register));

/** The registers that a step needs on the usual path. */
export function usualInputsOf(step: TileStep): number[] {
  if ('shortcuts' in step)
    return [1, 0].flatMap((k) => step.shortcuts.map(({ operands }) => operands[k].register));
  if ('passes' in step) return [step.value.register];
  return 'history' in step ? [] : inputsOf(step);
}

/** The registers that a branch takes from outside where its condition fails. */
export function rareInputsOf({ rare, shortcuts }: Branch): number[] {
  const own = new Set(rare.map(({ target }) => target));
  return [...shortcuts.map(({ operands }) => operands[2].register), ...rare.flatMap(usualInputsOf)].filter(
    (input) => !own.has(input),
  );
}

export const usualInstructionsOf = (phases: Phases): Instruction[] =>
  phases.flat().filter((step) => 'op' in step);

export interface Weighed {
  /** Without the definitions that nothing needs. */
  readonly phases: Phases;
  /** Of the usual path. */
  readonly operations: number;
  /** The most words that are alive at once, on any path. */
  readonly words: number;
}

export function weighed(scheduled: Schedule, given: Phases, { operationsOf, wordsOf }: Sizes): Weighed {
  const termOf = (register: number): Term => termIn(scheduled, register) as Term;
  const alive = new Set<number>();
  let [words, most] = [0, 0];
  function need(register: number): void {
    if (alive.has(register) || termOf(register).op === 'constant') return;
    alive.add(register);
    words += wordsOf(termOf(register));
    most = Math.max(most, words);
  }
  function isNeeded({ target }: Definition): boolean {
    if (!alive.delete(target)) return termOf(target).op === 'constant';
    words -= wordsOf(termOf(target));
    return true;
  }
  function isKept(step: TileStep): boolean {
    if ('target' in step && !isNeeded(step)) return false;
    if ('shortcuts' in step) {
      step.shortcuts.forEach(isNeeded);
      for (const { operands } of step.shortcuts) need(operands[2].register);
      step.rare.toReversed().forEach(isKept);
    }
    usualInputsOf(step).forEach(need);
    return true;
  }
  const phases = given
    .toReversed()
    .map((phase) => phase.toReversed().filter(isKept).reverse())
    .reverse();
  const operations = sum(usualInstructionsOf(phases).map(({ target }) => operationsOf(termOf(target))));
  return { phases, operations, words: most };
}
