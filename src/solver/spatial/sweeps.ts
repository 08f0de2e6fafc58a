/** The right-hand side: one sweep along each axis adds up all terms along it. */
import type { Scalar } from '../../compiler/graph.js';
import { CaseError } from '../../errors.js';
import { spongeKernels } from '../boundary/zones.js';
import type { Outflow } from '../diagnostics/conservation.js';
import type { Action } from '../kernels/actions.js';
import { isZero, KernelBuilder, type State } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { neighbourhoods } from './derivatives.js';
import { diffusionTerm } from './diffusion.js';
import type { ParabolicTerm } from './faces.js';
import { hyperbolicTerms } from './hyperbolic.js';
import { pointwiseRhs } from './pointwise.js';
import { cellSources } from './sources.js';
import { staggeredKernels } from './staggered.js';
import { viscousTerm } from './viscous.js';

const KREISS_OLIGER: ParabolicTerm = {
  kernels: [],
  along: (kernel) =>
    kernel.call(
      'scaled',
      kernel.inverseSpacing(),
      neighbourhoods(kernel, kernel.cell().u).map((d) => kernel.call<Scalar>('kreiss_oliger', d)),
    ),
};

/** Each term is there if the program defines one of its functions. */
const TERMS: readonly (readonly [readonly string[], (space: Workspace) => ParabolicTerm])[] = [
  [['viscous_flux'], viscousTerm],
  [['diffused', 'laplacian_of'], diffusionTerm],
  [['kreiss_oliger'], () => KREISS_OLIGER],
];

/** The terms that belong to no axis. */
function localRates(kernel: KernelBuilder): State[] {
  return [
    ...cellSources(kernel, kernel.cell()),
    ...(kernel.space.defines('rate') ? [pointwiseRhs(kernel)] : []),
  ];
}

function checkHyperbolic(space: Workspace, terms: readonly ParabolicTerm[]): void {
  const probes = space.grid.axes.map((axis) => new KernelBuilder(space, 'probe', space.own, axis));
  const hasMore = terms.some(
    (term) => term.onFaces || probes.some((probe) => !term.along(probe).every(isZero)),
  );
  if (!hasMore && space.defines('flux') && !space.defines('rate')) return;
  const problem =
    'fd2 needs a flux, and takes no diffusion or dissipation. Choose sd2, which takes all terms.';
  throw new CaseError('solver.hyp_space_scheme', problem);
}

/** The kernels that turn `space.state`, with its ghost points, into `space.rate`. Only sources act where `mask` is 0. */
export function rateKernels(
  space: Workspace,
  outflow: Outflow | undefined,
  mask: Field | undefined,
): Action[] {
  const terms = TERMS.flatMap(([names, make]) =>
    names.some((name) => space.defines(name)) ? make(space) : [],
  );
  if (space.setup.interpolation.staggered) {
    checkHyperbolic(space, terms);
    return [...staggeredKernels(space), ...spongeKernels(space)];
  }
  const sweeps = space.grid.axes.flatMap((axis) => {
    const kernel = new KernelBuilder(space, `sweep along axis ${axis}`, space.own, axis);
    const { flux, source } = hyperbolicTerms(
      kernel,
      outflow,
      terms.find((term) => term.onFaces)?.onFaces?.(kernel),
    );
    const transport = kernel.total([flux, ...terms.map((term) => term.along(kernel))]);
    const rest = axis > 0 ? [kernel.read(space.rate)] : localRates(kernel);
    kernel.write(
      space.rate,
      kernel.total([kernel.call('scaled', kernel.read(mask ?? [1])[0], transport), source, ...rest]),
    );
    return kernel.finishAll();
  });
  return [...terms.flatMap((term) => term.kernels), ...sweeps, ...spongeKernels(space)];
}
