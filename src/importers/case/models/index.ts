/** The models by their names, which are HyPar's where it has them, and the equations that a name and its keywords ask for. */

import { mapValues } from '../../../arrays.js';
import { unchecked } from '../../../input/entries.js';
import type { OptionTable } from '../../../input/options.js';
import {
  type CaseShape,
  namesOf,
  oneOf,
  optional,
  type Resolved,
  resolveOptions,
} from '../../../input/options.js';
import { SYMMETRIES } from '../../../mesh/symmetry.js';
import type { Medium } from '../../../physics/fluids/fluid.js';
import { modelOf } from '../../../physics/index.js';
import type { Equations } from '../../../spec/equations.js';
import type { FluxChoice } from '../../../spec/space.js';
import type { Case } from '../case.js';
import type { CaseInput } from '../case-input.js';
import type { ModelName } from '../keywords.js';
import type { KeywordSection } from '../section.js';
import { FOKKER_PLANCK } from './fokker-planck.js';
import { GASES } from './gas.js';
import type { NamedModel } from './named-model.js';
import { OTHER_MODELS } from './other-models.js';
import { carriesScalars, SCALAR_OPTIONS, scalarsOf } from './scalars.js';
import { WATER_AND_AIR } from './water-and-air.js';

/** Every model knows these keywords, so that one which cannot heed them refuses them. */
const COMMON_OPTIONS = { symmetry: optional(oneOf(namesOf(SYMMETRIES))), ...SCALAR_OPTIONS };

const OWN: Record<ModelName, NamedModel> = { ...GASES, ...WATER_AND_AIR, ...FOKKER_PLANCK, ...OTHER_MODELS };

export const MODELS = mapValues(OWN, (model) => ({
  ...model,
  options: { ...model.options, ...COMMON_OPTIONS },
})) as Record<ModelName, NamedModel>;

export function equationsOf(
  input: CaseInput,
  physics: KeywordSection<OptionTable>,
  flux: FluxChoice,
): Equations {
  const { kind, read } = MODELS[input.solver.values.model];
  const scalars = scalarsOf(physics.values as Resolved<typeof SCALAR_OPTIONS>, kind);
  return { kind, ...read(physics, input, flux), ...(carriesScalars(kind) && { scalars }) } as Equations;
}

/** The fields that a folder may hold for a model: the name of each, its file without `.inp`, and its numbers at a point. */
export function fieldFilesOf(
  name: ModelName,
  keywords: Case['physics'],
  shape: CaseShape,
): [name: string, file: string, components: number][] {
  const model = MODELS[name];
  return Object.entries(modelOf(model).fields ?? {}).flatMap(([field, { components }]) => {
    const file = model.fieldFile ? model.fieldFile(keywords ?? {}) : field;
    return file === undefined ? [] : [[field, file, components(shape)]];
  });
}

/** The kinds of equations whose variables a picture or another run must know the meaning of. */
const FAMILIES = ['gas', 'mhd', 'shallow-water', 'numa', 'acoustics', 'vlasov'];

/** It needs no grid, so a module's initial state can be read with it. */
export function mediumOf(name: string, physics: Readonly<Record<string, unknown>> | undefined): Medium {
  const { kind, options } = MODELS[name as ModelName];
  const table = { ...COMMON_OPTIONS, gamma: options.gamma ?? unchecked() };
  const values = resolveOptions(table, 'physics', physics);
  const scalars = scalarsOf(values, kind).map((scalar) => scalar.name);
  return {
    family: FAMILIES.includes(kind) ? kind : undefined,
    gamma: options.gamma && (values.gamma as number),
    ...(values.symmetry && { symmetry: values.symmetry }),
    ...(scalars.length > 0 && { scalars }),
  };
}
