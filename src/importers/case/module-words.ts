/** Puts a message about a case into the words of the module that it was made from. */
import type { Origin } from './origin.js';

/** A face, both faces of an axis, or every face that is not named otherwise. */
export type Side = 'left' | 'right' | 'bottom' | 'top' | 'back' | 'front' | 'x' | 'y' | 'z' | 'w' | 'all';

/** For each axis: its name, and those of its low and its high face. */
export const SIDES: readonly (readonly Side[])[] = [
  ['x', 'left', 'right'],
  ['y', 'bottom', 'top'],
  ['z', 'back', 'front'],
  ['w', 'w', 'w'],
];

/** The entry of a module that stands for a part of a case. */
const ENTRY_FOR: Readonly<Record<string, string>> = {
  grid: 'domain',
  'solver.ndims': 'domain',
  'solver.size': 'cells',
  'solver.nvars': 'initial',
  'solver.model': 'model',
  'solver.hyp_space_scheme': 'scheme',
  'solver.riemann_solver': 'riemann',
  'solver.cfl': 'cfl',
  'solver.dt': 'dt',
  'solver.end_time': 'end',
  'solver.output_interval': 'outputs',
  'solver.file_op_iter': 'outputs',
  'solver.positivity': 'positivity',
  'solver.probes': 'probes',
  'solver.history': 'history',
  'solver.averages': 'averages',
  'solver.average_from': 'averageFrom',
  'solver.op_derived': 'derived',
  'solver.implicit': 'implicit',
  'solver.super_steps': 'superSteps',
  'solver.tolerance': 'tolerance',
  'solver.steady': 'steady',
  'solver.immersed_body': 'body',
  'physics.symmetry': 'symmetry',
  'physics.scalars': 'scalars',
  'physics.scalar_bounds': 'scalars',
  'physics.species': 'species',
  'physics.variables': 'variables',
};

const counted = (count: string, one: string, many: string): string =>
  `${count} ${count === '1' ? one : many}`;

const PHRASES: readonly (readonly [RegExp, (found: string, part: string) => string])[] = [
  [/\baxis ([0-3])\b/g, (_, axis) => `axis ${SIDES[Number(axis)][0]}`],
  [/\bndims (\d+)/g, (_, count) => counted(count, 'axis', 'axes')],
  [/\bnvars (\d+)/g, (_, count) => counted(count, 'variable', 'variables')],
  [/Add a line that gives it/g, () => 'Add it'],
];

/** A keyword that the module gives under its own name keeps that name, and so does any word in quotes. */
export function inModuleWords(
  { written, zoneEntries }: Origin,
  path: string,
  problem: string,
): [path: string, problem: string] {
  const entryFor = (part: string): string | undefined =>
    Object.hasOwn(ENTRY_FOR, part) && !written.has(part) ? ENTRY_FOR[part] : undefined;
  const [, zone] = /^boundaries\.(\d+)$/.exec(path) ?? [];
  const renamed = problem.replace(
    /(?<!")\b(?:hyp_space_scheme|riemann_solver|super_steps)\b/g,
    (keyword) => entryFor(`solver.${keyword}`) ?? keyword,
  );
  return [
    zoneEntries?.[Number(zone)] ?? entryFor(path) ?? path,
    PHRASES.reduce((text, [phrase, reworded]) => text.replace(phrase, reworded), renamed),
  ];
}
