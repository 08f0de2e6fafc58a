/** What the name of a model stands for. */

import { CaseError } from '../../../errors.js';
import type { OptionTable, Resolved } from '../../../input/options.js';
import type { Equations } from '../../../spec/equations.js';
import { type FluxChoice, forDifferences } from '../../../spec/space.js';
import type { Entry } from '../../../spec/wording.js';
import type { CaseInput } from '../case-input.js';
import type { KeywordSection } from '../section.js';

type EquationKind = Equations['kind'];

type OwnPart<Kind> = Omit<Extract<Equations, { kind: Kind }>, 'kind' | 'scalars'>;

export interface NamedModel<
  Table extends OptionTable = OptionTable,
  Kind extends EquationKind = EquationKind,
> {
  readonly kind: Kind;
  /** The number of axes, if the name fixes it. */
  readonly ndims?: number;
  /** A model that HyPar lacks has none of its quirks. */
  readonly notInHyPar?: boolean;
  /** The keywords of physics.inp. */
  readonly options: Table;
  /** The keywords that HyPar reads only under the model's other names. */
  readonly unreadByHyPar?: readonly string[];
  /** The entries whose keywords are not those of a gas. */
  readonly paths?: Partial<Record<Entry, string>>;
  /** The file of a field, without `.inp`, where it is not named after the field. */
  fieldFile?(keywords: Resolved<Table>): string | undefined;
  read(physics: KeywordSection<Table>, input: CaseInput, flux: FluxChoice): OwnPart<Kind>;
}

/** Gives `read` the types of the equations, and then those of the keywords. */
export const modelFor =
  <Kind extends EquationKind>(kind: Kind) =>
  <Table extends OptionTable>(model: Omit<NamedModel<Table, Kind>, 'kind'>): NamedModel =>
    ({ kind, ...model }) as unknown as NamedModel;

/** Takes a keyword that chooses the upwinding, which only finite differences have. */
export function upwindingIn<Table extends OptionTable, Keyword extends keyof Table & string>(
  physics: KeywordSection<Table>,
  keyword: Keyword,
  flux: FluxChoice,
): Resolved<Table>[Keyword] {
  if (flux.kind !== 'differences' && physics.isChanged(keyword))
    throw forDifferences(`physics.${keyword}`, keyword);
  return physics.values[keyword];
}

/** Refuses a keyword that stands for a field which the case has too. */
export function refuseBeside(field: string, value: unknown, { given }: CaseInput): void {
  if (value !== undefined && given.fields?.[field])
    throw new CaseError(`physics.${field}`, `there is a field ${field} too. Give only one of them.`);
}
