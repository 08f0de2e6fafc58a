/**
 * Orders a schedule for invocations that each take one point, and get its histories from their neighbours. A barrier
 * ends each phase but the last, which has the stores. Within a phase, the order keeps few values alive at once.
 */

import { cached, times } from '../arrays.js';
import type { Term } from './graph.js';
import { historiesOf, inputsOf, type Schedule, sourcesOf, type Write } from './instructions.js';
import { cheapValuesOf, rematerialised } from './rematerialising.js';
import type { Definition } from './steps.js';
import {
  type Branch,
  type Phases,
  rareInputsOf,
  type TileStep,
  usualInputsOf,
  type Weighed,
  weighed,
} from './steps.js';
import type { Sizes } from './tiling.js';

/** The words that fit beside the addresses: in the 128 registers that let two tiles share a multiprocessor, and in 255. */
const [FEW_WORDS, MOST_WORDS] = [108, 228];
/** A few more spill. From this many on, a tile runs alone, and takes longer by a share that was measured on an H100. */
const [CROWDED_WORDS, CROWDED_COST] = [160, 0.25];
/** In operations, for each word beyond the most. */
const SPILL_COST = 8;

/** What defines a register, and the registers that must be defined before. The shortcuts of a branch share one. */
interface Node {
  readonly step: Definition | Branch;
  readonly targets: readonly number[];
  readonly inputs: readonly number[];
}

function nodesOf({ setup, passages, termOf }: Schedule): Map<number, Node> {
  const steps = [
    ...setup.filter(({ target }) => !termOf.get(target)?.moving),
    ...passages.flatMap(({ always }) => always),
  ];
  const nodes: Node[] = [
    ...steps.map((step) => ({ step, targets: [step.target], inputs: inputsOf(step) })),
    ...passages.map(({ rare, shortcuts }) => ({
      step: { rare, shortcuts },
      targets: shortcuts.map(({ target }) => target),
      inputs: [...usualInputsOf({ rare, shortcuts }), ...rareInputsOf({ rare, shortcuts })],
    })),
  ];
  return new Map(nodes.flatMap((node) => node.targets.map((target) => [target, node])));
}

/**
 * Gives the function that lists the steps of the next phase, depth first. Each goal is a register to define or a store.
 * What a phase passes is read back from then on.
 */
function depthFirst(
  scheduled: Schedule,
  nodes: ReadonlyMap<number, Node>,
): (goals: (number | Write)[]) => TileStep[] {
  const [histories, sources] = [historiesOf(scheduled), sourcesOf(scheduled)];
  const [defined, wanted] = [new Set<number>(), new Set<number>()];
  const steps: TileStep[] = [];
  const users = new Map<number, Node[]>();
  for (const node of new Set(nodes.values()))
    for (const input of node.inputs) cached(users, input, () => []).push(node);

  function nodeOf(target: number): Node {
    const history = histories.get(target);
    return history
      ? { step: { target, history }, targets: [target], inputs: [] }
      : (nodes.get(target) as Node);
  }

  function want(register: number): void {
    if (wanted.has(register)) return;
    wanted.add(register);
    for (const input of nodeOf(register).inputs) want(input);
  }

  function define(register: number): void {
    if (defined.has(register)) return;
    const { step, targets, inputs } = nodeOf(register);
    for (const input of inputs) define(input);
    // Its last input may have brought it forward.
    if (defined.has(register)) return;
    steps.push(step);
    for (const target of targets) {
      defined.add(target);
      if (!histories.has(register) && sources.includes(target))
        steps.push({ passes: target, value: { register: target, negated: false } });
    }
    for (const changed of [...targets, ...inputs])
      for (const user of users.get(changed) ?? []) if (freesRegister(user)) define(user.targets[0]);
  }

  /** Whether a step is ready, and the last to need one of its inputs. Then it costs nothing to run it early. */
  function freesRegister(node: Node): boolean {
    const [target] = node.targets;
    if (!wanted.has(target) || histories.has(target)) return false;
    const isLastUse = (input: number): boolean =>
      scheduled.termOf.get(input)?.op !== 'constant' &&
      (users.get(input) ?? []).every((user) => user === node || defined.has(user.targets[0]));
    return node.inputs.every((input) => defined.has(input)) && node.inputs.some(isLastUse);
  }

  return (goals) => {
    for (const goal of goals) if (typeof goal === 'number') want(goal);
    for (const goal of goals) {
      if (typeof goal === 'number') define(goal);
      else steps.push(goal);
    }
    for (const { passes } of steps.filter((step) => 'passes' in step)) {
      defined.delete(passes);
      histories.set(passes, { source: passes, age: 0 });
    }
    return steps.splice(0);
  };
}

/** Where they are ready in time, the `guides` are defined in the order in which their terms were traced. */
function ordered(scheduled: Schedule, nodes: ReadonlyMap<number, Node>, guides: readonly number[]): Phases {
  const [histories, sources] = [historiesOf(scheduled), sourcesOf(scheduled)];
  const earliest = new Map<number, number>();
  const phaseOf = (register: number): number =>
    cached(earliest, register, () => {
      const history = histories.get(register);
      if (history) return phaseOf(history.source) + 1;
      return Math.max(0, ...(nodes.get(register) as Node).inputs.map(phaseOf));
    });
  const idOf = (register: number): number => (scheduled.termOf.get(register) as Term).id;
  const barriers = Math.max(0, ...sources.map((source) => phaseOf(source) + 1));

  const nextPhase = depthFirst(scheduled, nodes);
  const passing = times(barriers, (phase) => {
    const passed = sources.filter((source) => phaseOf(source) === phase);
    const last = Math.max(...passed.map(idOf));
    const ready = guides.filter(
      (guide) => phaseOf(guide) <= phase && idOf(guide) < last && !sources.includes(guide),
    );
    return nextPhase(ready.length > 0 ? [...ready, ...passed].sort((a, b) => idOf(a) - idOf(b)) : passed);
  });
  // At each point, a buffer's loads come before its stores, those in a branch too.
  const loads = [...nodes].flatMap(([target, { step }]) =>
    ('rare' in step ? step.rare : [step]).flatMap((one) =>
      'access' in one ? { target, ...one.access } : [],
    ),
  );
  const loadsBefore = ({ access }: Write): number[] =>
    loads.flatMap(({ target, buffer }) => (buffer === access.buffer ? target : []));
  const stores = scheduled.writes.flatMap((write) => [...inputsOf(write), ...loadsBefore(write), write]);
  return [...passing, nextPhase(stores)];
}

function timeOf({ operations, words }: Weighed): number {
  const crowding = Math.max(0, Math.min((words - FEW_WORDS) / (CROWDED_WORDS - FEW_WORDS), 1));
  return (operations + SPILL_COST * Math.max(0, words - MOST_WORDS)) * (1 + CROWDED_COST * crowding);
}

/** Depth first, if that needs few registers. Otherwise the order of the formulas is tried too, and both are rematerialised. */
export function phasesOf(scheduled: Schedule, sizes: Sizes): Phases {
  const nodes = nodesOf(scheduled);
  const weigh = (phases: Phases): Weighed => weighed(scheduled, phases, sizes);
  const plain = weigh(ordered(scheduled, nodes, []));
  if (plain.words <= FEW_WORDS) return plain.phases;
  const cheap = cheapValuesOf(scheduled, sizes);
  const costly = [...nodes.keys()].filter((register) => !cheap.has(register));
  const trials = [plain, weigh(ordered(scheduled, nodes, costly))].flatMap((order) => [
    order,
    ...[FEW_WORDS, MOST_WORDS]
      .filter((words) => words < order.words)
      .map((words) => weigh(rematerialised(scheduled, order.phases, cheap, sizes, words))),
  ]);
  return trials.reduce((best, trial) => (timeOf(trial) < timeOf(best) ? trial : best)).phases;
}
