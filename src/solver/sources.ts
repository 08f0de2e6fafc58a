/** The sources that depend on one cell alone. */
import type { Cell, Pass, State } from './pass.js';

export function cellSources(pass: Pass, cell: Cell): State[] {
  return ['model_source', 'source'].flatMap((name) =>
    pass.space.defines(name) ? [pass.call<State>(name, cell)] : [],
  );
}
