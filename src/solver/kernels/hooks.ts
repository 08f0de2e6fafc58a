/** Checks that a user's functions have the form in which the solver calls them. */

import { Graph } from '../../compiler/graph.js';
import { ownName, type Program } from '../../compiler/program.js';
import { Tracer } from '../../compiler/tracer.js';
import { nameOf } from '../../compiler/types.js';
import { ShocklineError } from '../../errors.js';
import { quantitiesIn } from '../../setup/recording.js';
import type { Setup } from '../../setup/setup.js';
import { misnamedHint } from '../../spec/wgsl/misnamed.js';

/** The parameters of each function, and its result. */
export const HOOKS: Record<string, string> = {
  flux: '(cell: Cell, axis: u32) -> State',
  wave_speed: '(cell: Cell, axis: u32) -> real',
  speed_span: '(cell: Cell, axis: u32) -> Span',
  upwind: '(face: Face, axis: u32) -> State',
  source: '(cell: Cell) -> State',
  laplacian_of: '(cell: Cell) -> State',
  diffused: '(cell: Cell, first: u32, second: u32) -> State',
  diffusivity: '(cell: Cell, first: u32, second: u32) -> real',
  viscous_variables: '(cell: Cell) -> State',
  viscous_flux: '(cell: Cell, gradient: Gradient, axis: u32) -> State',
  rate: '(cell: Cell, first: Gradient, second: Hessian) -> State',
};

/** The functions of built-in models that a user's text may supply too. This list must not grow, or it takes users' names. */
export const MODEL_HOOKS: readonly string[] = [
  'model_source',
  'positive_values',
  'balanced_state',
  'state_of_balanced',
  'potentials',
  'balanced_source',
  'face_speed',
  'dissipation_scale',
  'solenoidal',
];

/** The names that are the solver's only in a case that has a symmetry, or a side that is a mirror. */
export const furtherHooks = ({ symmetry, zones }: Setup): Record<string, string> => ({
  ...(symmetry && { hoop_flux: '(cell: Cell) -> State' }),
  ...((symmetry || zones.some(({ type }) => type === 'symmetry')) && {
    reflected: '(u: State, axis: u32) -> State',
  }),
});

const BOUNDARY = '(zone: Zone, ghost: Ghost) -> State';
/** A function that makes no sense without another. */
const COMPANIONS = { flux: 'wave_speed', viscous_flux: 'viscous_variables' };

export function checkHooks(program: Program, setup: Setup): void {
  const { zones, wgsl } = setup;
  const tracer = new Tracer(program, new Graph(0));
  const hasTypes = (name: string, wanted: readonly string[]): boolean =>
    program.functions.has(name) &&
    tracer.signature(name).map(nameOf).join() ===
      wanted.map((type) => nameOf(tracer.resolve({ name: type }))).join();
  const boundaries = zones.flatMap(({ name }) => (name ? [[ownName(name), BOUNDARY]] : []));
  const files = [...new Set(wgsl.map(({ name }) => name))].join(', ');
  for (const [name, signature] of [...Object.entries({ ...HOOKS, ...furtherHooks(setup) }), ...boundaries]) {
    const declaration = program.functions.get(name);
    if (!declaration) continue;
    const wanted = [...signature.matchAll(/(?::|->) (\w+)/g)].map(([, type]) => type);
    if (hasTypes(name, wanted)) continue;
    const hidden = wanted.find((type) => program.types.has(ownName(type)));
    const remedy = hidden ? ` Your struct ${hidden} hides the solver's. Rename it.` : '';
    throw program.error(declaration.place, `${name} must be declared as fn ${name}${signature}.${remedy}`);
  }
  for (const { kind, name } of quantitiesIn(setup)) {
    if (kind !== 'own') continue;
    const declaration = program.functions.get(ownName(name));
    if (
      [
        ['Cell', 'real'],
        ['Cell', 'Gradient', 'real'],
      ].some((types) => hasTypes(ownName(name), types))
    )
      continue;
    const forms = `fn ${name}(cell: Cell) -> real, or with a second parameter gradient: Gradient`;
    throw program.error(
      (declaration ?? program.functions.get(name))?.place,
      `to be measured, ${name} must be a function of your own, declared as ${forms}.`,
    );
  }
  for (const [name, companion] of Object.entries(COMPANIONS)) {
    if (program.functions.has(name) && !program.functions.has(companion)) {
      const remedy = misnamedHint(wgsl, [companion]) ?? 'Add it.';
      throw new ShocklineError(`${files}: ${name} needs fn ${companion}${HOOKS[companion]} too. ${remedy}`);
    }
  }
}
