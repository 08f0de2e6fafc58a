/** What a case asks to have measured as it runs: the columns of its history, and its averages over time. */

import { blame, CaseError, Fault, quote, suggest } from '../errors.js';
import { type Measure, measuresOf } from '../physics/fluids/measures.js';
import { alongAxes, type Physics } from '../physics/model.js';
import type { Specification } from '../spec/specification.js';
import { declarationsIn, firstTypeOf } from '../spec/wgsl/tokens.js';

/** A number at each point. */
export type Quantity = Measure &
  ({ readonly kind: 'variable' | 'force'; readonly part: number } | { readonly kind: 'measure' | 'own' });

const STATISTICS = ['total', 'mean', 'min', 'max'] as const;

export interface HistoryColumn {
  readonly name: string;
  readonly statistic: (typeof STATISTICS)[number];
  readonly quantity: Quantity;
}

export interface Recording {
  readonly history: readonly HistoryColumn[];
  readonly averages: readonly Quantity[];
}

/** Where two have one name, the first counts. */
function quantitiesOf({ equations, wgsl, grid }: Specification, { variables, scalars }: Physics): Quantity[] {
  const own = wgsl.flatMap(({ text }) => declarationsIn(text)).filter((one) => firstTypeOf(one) === 'Cell');
  const medium = { family: equations.kind, scalars: scalars?.map(({ name }) => name) };
  return [
    ...variables.map((name, part) => ({ name, part, kind: 'variable' as const, isDensity: true })),
    ...own.map(({ name }) => ({ name, kind: 'own' as const, isDensity: true })),
    ...measuresOf(medium, grid.length).map((measure) => ({ ...measure, kind: 'measure' as const })),
  ];
}

function forceColumns({ body, grid, symmetry }: Specification): HistoryColumn[] {
  if (!body) throw new Fault('force needs a body. Add one, or leave it out.');
  return alongAxes('force', grid.length)
    .map(
      (name, part): HistoryColumn => ({ name, statistic: 'total', quantity: { name, part, kind: 'force' } }),
    )
    .slice(symmetry ? 1 : 0);
}

function columnOf(name: string, known: readonly Quantity[]): HistoryColumn {
  const named = (wanted: string): Quantity | undefined => known.find((one) => one.name === wanted);
  const [bare, [, word, rest]] = [named(name), /^([a-z]+)[_ ]+(.*)/.exec(name) ?? []];
  if (bare?.isDensity) return { name, statistic: 'total', quantity: bare };
  const [statistic, quantity] = [STATISTICS.find((one) => one === word), named(rest)];
  if (statistic && quantity) return { name: `${statistic}_${rest}`, statistic, quantity };
  const choices = STATISTICS.map((one) => `${one}_${name}`).join(', ');
  if (bare) throw new Fault(`${name} differs from point to point. Choose from: ${choices}.`);
  const names = known.map((one) => (statistic ? `${statistic}_${one.name}` : one.name));
  throw new Fault(
    `unknown quantity ${quote(name)}. ${suggest(name, statistic ? names : [...names, 'force'])}`,
  );
}

const distinct = <T extends { name: string }>(list: readonly T[]): T[] =>
  list.filter(({ name }, i) => list.findIndex((one) => one.name === name) === i);

export function recordingOf(spec: Specification, physics: Physics): Recording {
  const { measurements: asked, timing, paths } = spec;
  if (!asked.history && !asked.averages) return { history: [], averages: [] };
  const known = distinct(quantitiesOf(spec, physics));
  const names = known.map(({ name }) => name);
  const history = (asked.history?.names ?? []).flatMap((name) =>
    blame(paths.history, () =>
      name === 'force' && !names.includes(name) ? forceColumns(spec) : columnOf(name, known),
    ),
  );
  const averages = (asked.averages?.names ?? []).map((name) => {
    if (names.includes(name)) return known[names.indexOf(name)];
    throw new CaseError(paths.averages, `unknown quantity ${quote(name)}. ${suggest(name, names)}`);
  });
  if (asked.averages && asked.averages.from >= timing.end)
    throw new CaseError(paths.averageFrom, `must lie before the end of the run, at ${timing.end}.`);
  return { history: distinct(history), averages: distinct(averages) };
}

/** The name of the averages' sums in a checkpoint. */
export const averagesKey = ({ averages }: Recording): string =>
  `averages of ${averages.map(({ name }) => name).join(', ')}`;

export const quantitiesIn = ({ history, averages }: Recording): Quantity[] => [
  ...history.map(({ quantity }) => quantity),
  ...averages,
];

export const isExtremum = ({ statistic }: HistoryColumn): boolean =>
  statistic === 'min' || statistic === 'max';

/** Whether a quantity has no meaning where there is no water. */
export const needsWater = ({ kind, isDensity }: Quantity): boolean => !isDensity && kind !== 'force';

/** Each column's value, from the volume of the fluid, that of its wet part, and then a sum or a maximum for each. A minimum is that of the negative. */
export function historyRow(
  columns: readonly HistoryColumn[],
  [volume, wet, ...results]: readonly number[],
): Record<string, number> {
  function cellOf({ statistic, quantity }: HistoryColumn, result: number): number {
    const size = needsWater(quantity) ? wet : volume;
    return size > 0 ? { total: 1, mean: 1 / size, min: -1, max: 1 }[statistic] * result + 0 : 0;
  }
  return Object.fromEntries(columns.map((column, i) => [column.name, cellOf(column, results[i])]));
}
