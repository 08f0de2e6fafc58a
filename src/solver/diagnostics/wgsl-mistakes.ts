/** Refuses what in a user's WGSL is valid, but is hardly what was meant. */

import { Graph, type Scalar, same } from '../../compiler/graph.js';
import { Tracer } from '../../compiler/tracer.js';
import { zeroOf } from '../../compiler/types.js';
import { mapValue } from '../../compiler/values.js';
import { ShocklineError } from '../../errors.js';
import { realBuffer } from '../../kernels/field.js';
import type { Workspace } from '../../kernels/workspace.js';
import { quantitiesIn } from '../../setup/recording.js';
import type { Setup } from '../../setup/setup.js';
import { HOOKS, hooksFor } from '../../spec/wgsl/hooks.js';
import { hookMeantBy, uncalledIn } from '../../spec/wgsl/misnamed.js';
import { declarationsIn, firstTypeOf } from '../../spec/wgsl/tokens.js';

function unusedFunctions(setup: Setup): string[] {
  const { wgsl, zones, hooks, spec } = setup;
  const boundaries = zones.flatMap(({ name }) => name || []);
  const used = [...hooks, ...boundaries, ...quantitiesIn(setup).map(({ name }) => name)];
  return uncalledIn(wgsl).flatMap((declaration) => {
    const { name, place } = declaration;
    if (used.includes(name)) return [];
    const unused = `${place}: fn ${name} is never called, so it has no effect.`;
    // A text may hold more boundaries than one case needs.
    if (firstTypeOf(declaration) === 'Zone')
      return boundaries.length > 0
        ? []
        : `${unused} To make it a boundary, give its name as a condition. Or else remove it.`;
    const hook = hookMeantBy(declaration, hooksFor(spec));
    if (!hook) return [];
    return hooks.has(hook)
      ? `${unused} The solver calls only fn ${hook}. Call it from there, or remove it.`
      : `${unused} Did you mean "${hook}"? The solver looks for fn ${hook}${HOOKS[hook].signature}.`;
  });
}

/** Whether `diffused` gives for a pair of different axes, and for every such pair, what it gives for one axis twice. */
function ignoresAxes({ program, grid, literals }: Workspace): boolean {
  const [graph, buffer] = [new Graph(0), realBuffer('unknowns', 0)];
  let unknowns = 0;
  const unknown = (): Scalar => graph.load({ buffer, base: unknowns++, steps: [0] });
  const tracer = new Tracer(program, graph, (literal) => (literals.has(literal) ? unknown() : undefined));
  const [type] = tracer.signature('diffused');
  const cell = mapValue(zeroOf(graph, type), unknown);
  const table = grid.axes.map((first) =>
    grid.axes.map((second) => tracer.call<Scalar[]>('diffused', cell, first, second)),
  );
  const isAlike = (state: Scalar[], axis: number): boolean =>
    state.every((value, v) => same(value, table[axis][axis][v]));
  const ignoresSecond = table.every((row, first) => row.every((state) => isAlike(state, first)));
  const diffuses = table.flat(2).some(({ constant }) => constant === undefined);
  return diffuses && (ignoresSecond || table.every((row) => row.every(isAlike)));
}

/** A table whose entries happen to be equal still takes both axes, so it is meant. */
function mixedTerms(space: Workspace): string[] {
  const { program, grid, setup } = space;
  const declaration = program.functions.get('diffused');
  if (!declaration || grid.ndims < 2) return [];
  const own = setup.wgsl.flatMap(({ text }) => declarationsIn(text)).find(({ name }) => name === 'diffused');
  const isIdle = ({ name }: { name: string }): boolean =>
    own?.tokens.filter(({ text }) => text === name).length === 1;
  if (!declaration.parameters.slice(1).some(isIdle) || !ignoresAxes(space)) return [];
  return [
    `${declaration.place}: diffused gives the same whether or not its two axes differ, so it adds mixed derivatives such as u_xy. ` +
      `For the plain Laplacian, write fn laplacian_of${HOOKS.laplacian_of.signature} in its place, or return zeros where first != second.`,
  ];
}

export function checkWgsl(space: Workspace): void {
  const [mistake] = [...unusedFunctions(space.setup), ...mixedTerms(space)];
  if (mistake) throw new ShocklineError(mistake);
}
