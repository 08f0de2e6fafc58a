/** A gas, a plasma or water on the host, for initial states and results. Its formulas are traced from the models' own WGSL. */
import { cached } from '../../arrays.js';
import { onHost } from '../../compiler/evaluate.js';
import type { Scalar } from '../../compiler/graph.js';
import { Program } from '../../compiler/program.js';
import { Tracer } from '../../compiler/tracer.js';
import { SYMMETRIES, type Symmetry } from '../../mesh/symmetry.js';
import { readShader } from '../../shaders.js';

/** What of a model decides the meaning of its variables. */
export interface Medium {
  readonly family?: string;
  readonly gamma?: number;
  /** The names of the passive scalars. Their amounts per volume are the last variables. */
  readonly scalars?: readonly string[];
  /** Under a symmetry, the first axis is the radius. */
  readonly symmetry?: Symmetry;
}

/** The file of shaders/models that has each family's `state_of` and `positive_values`. */
const EQUATIONS = { gas: 'gas/euler', mhd: 'mhd/equations', 'shallow-water': 'shallow-water/equations' };

export interface Fluid {
  readonly family: keyof typeof EQUATIONS;
  readonly ndims: number;
  readonly curvedAxes: number;
  /** How many parts the velocity and the magnetic field have. They follow the mass, and the energy comes last. */
  readonly velocities: number;
  readonly fields: number;
  /** Without the scalars. */
  readonly nvars: number;
}

export function fluidOf({ family, symmetry }: Medium, ndims: number): Fluid | undefined {
  const curvedAxes = symmetry ? SYMMETRIES[symmetry].power : 0;
  if (family === 'mhd') return { family, ndims, curvedAxes, velocities: 3, fields: 3, nvars: 8 };
  if (family !== 'gas' && family !== 'shallow-water') return undefined;
  const nvars = ndims + (family === 'gas' ? 2 : 1);
  return { family, ndims, curvedAxes, velocities: ndims, fields: 0, nvars };
}

function programOf({ family, ndims, curvedAxes, velocities, nvars }: Fluid): Program {
  const text = `const NDIMS = ${ndims}u; const NVARS = ${nvars}u; const VELOCITIES = ${velocities}u;
    const CURVED_AXES = ${curvedAxes}u; const DRY_DEPTH = 0.0; struct Cell { u: State, x: Vector }`;
  const gamma = { name: 'gamma', text: 'const GAMMA = 1.4;' };
  const models = ['fluid', 'ideal-gas', EQUATIONS[family]].map((name) => `models/${name}`);
  const paths = ['common/types', 'common/measures', ...models];
  const files = paths.map((name) => ({ name, text: readShader(`${name}.wgsl`) }));
  return new Program([{ name: 'sizes', text }, gamma, ...files], [gamma]);
}

export type HostFormula = ReturnType<typeof onHost>;

const programs = new Map<string, Program>();
const formulas = new Map<string, HostFormula>();

/** Traces a formula once for each `name`. It takes `count` numbers and then gamma, which may differ between samples. */
export function hostFormula(
  fluid: Fluid,
  name: string,
  count: number,
  trace: (tracer: Tracer, inputs: Scalar[]) => Scalar[],
): HostFormula {
  const key = JSON.stringify(fluid);
  const program = cached(programs, key, () => programOf(fluid));
  return cached(formulas, key + name, () =>
    onHost(count + 1, (graph, inputs) => {
      const gammaFor = (literal: unknown): Scalar | undefined =>
        literal === program.adjustable[0] ? inputs[count] : undefined;
      return trace(new Tracer(program, graph, gammaFor), inputs.slice(0, count));
    }),
  );
}
