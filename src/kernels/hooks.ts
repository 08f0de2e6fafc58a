/** Checks that a user's functions have the form in which the solver calls them. */

import { Graph } from '../compiler/graph.js';
import { ownName, type Program } from '../compiler/program.js';
import { Tracer } from '../compiler/tracer.js';
import { nameOf } from '../compiler/types.js';
import { ShocklineError } from '../errors.js';
import { quantitiesIn } from '../setup/recording.js';
import type { Setup } from '../setup/setup.js';
import type { Hook } from '../spec/wgsl/hooks.js';
import { HOOKS } from '../spec/wgsl/hooks.js';
import { misnamedHint, uncalledIn } from '../spec/wgsl/misnamed.js';

const BOUNDARY = '(zone: Zone, ghost: Ghost) -> State';

export function checkHooks(program: Program, setup: Setup): void {
  const { zones, wgsl, hooks } = setup;
  const tracer = new Tracer(program, new Graph(0));
  const hasTypes = (name: string, wanted: readonly string[]): boolean =>
    program.functions.has(name) &&
    tracer.signature(name).map(nameOf).join() ===
      wanted.map((type) => nameOf(tracer.resolve({ name: type }))).join();
  const boundaries = zones.flatMap(({ name }) => (name ? [[ownName(name), BOUNDARY]] : []));
  const files = [...new Set(wgsl.map(({ name }) => name))].join(', ');
  for (const [name, signature] of [
    ...[...hooks].map((hook) => [hook, HOOKS[hook].signature]),
    ...boundaries,
  ]) {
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
    if (hasTypes(ownName(name), ['Cell', 'real']) || hasTypes(ownName(name), ['Cell', 'Gradient', 'real']))
      continue;
    const forms = `fn ${name}(cell: Cell) -> real, or with a second parameter gradient: Gradient`;
    throw program.error(
      (declaration ?? program.functions.get(name))?.place,
      `to be measured, ${name} must be a function of your own, declared as ${forms}.`,
    );
  }
  for (const { name, place } of uncalledIn(wgsl)) {
    if (name in HOOKS || !program.functions.get(name)?.place.startsWith('models/defaults')) continue;
    const remedy = 'Only a built-in model can give the solver a function of this name. Remove it.';
    throw program.error(place, `fn ${name} is never called, so it has no effect. ${remedy}`);
  }
  for (const hook of hooks) {
    const needed = HOOKS[hook].needs as Hook | undefined;
    if (!needed || program.functions.has(needed)) continue;
    const remedy = misnamedHint(wgsl, [needed]) ?? 'Add it.';
    throw new ShocklineError(`${files}: ${hook} needs fn ${needed}${HOOKS[needed].signature} too. ${remedy}`);
  }
}
