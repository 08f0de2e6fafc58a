/** The sources that depend on one cell alone. */
import type { Cell, KernelBuilder, State } from '../kernels/builder.js';

export function cellSources(kernel: KernelBuilder, cell: Cell): State[] {
  return ['model_source', 'source'].flatMap((name) =>
    kernel.space.defines(name) ? [kernel.call<State>(name, cell)] : [],
  );
}
