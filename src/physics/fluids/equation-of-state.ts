/** The equation of state on the host, for initial states and pictures. It evaluates the models' own WGSL. */
import { cached } from '../../arrays.js';
import { onHost } from '../../compiler/evaluate.js';
import type { Scalar } from '../../compiler/graph.js';
import { Program } from '../../compiler/program.js';
import { Tracer } from '../../compiler/tracer.js';
import { readShader } from '../../shaders.js';

/** The file of shaders/models that has each family's `state_of` and `positive_values`. */
const EQUATIONS = { gas: 'gas/euler', mhd: 'mhd/equations', 'shallow-water': 'shallow-water/equations' };

export interface Fluid {
  readonly family: keyof typeof EQUATIONS;
  /** How many parts the velocity and the magnetic field have. They follow the mass, and the energy comes last. */
  readonly velocities: number;
  readonly fields: number;
  readonly nvars: number;
}

export function fluidOf(family: string | undefined, ndims: number): Fluid | undefined {
  if (family === 'mhd') return { family, velocities: 3, fields: 3, nvars: 8 };
  if (family !== 'gas' && family !== 'shallow-water') return undefined;
  return { family, velocities: ndims, fields: 0, nvars: ndims + (family === 'gas' ? 2 : 1) };
}

/** Each takes a list like a state, followed by gamma. The result is valid until the next call. */
interface EquationOfState {
  /** From the density or the depth, the velocity, the magnetic field and the pressure. */
  conserved(primitives: ArrayLike<number>): Float64Array;
  /** The pressure, the square of the speed of sound, and the magnetic pressure of a state that has an energy. */
  thermodynamics(u: ArrayLike<number>): Float64Array;
}

function compiled({ family, velocities, fields, nvars }: Fluid): EquationOfState {
  const text = `const NDIMS = ${velocities}u; const NVARS = ${nvars}u; const GAMMA = 1.4;`;
  const constants = { name: 'constants', text };
  const paths = ['common/types', 'models/ideal-gas', `models/${EQUATIONS[family]}`];
  const files = paths.map((name) => ({ name, text: readShader(`${name}.wgsl`) }));
  const program = new Program([constants, ...files], [constants]);
  const formula = (of: (tracer: Tracer, values: Scalar[]) => Scalar[]): ReturnType<typeof onHost> =>
    onHost(nvars + 1, (graph, inputs) => {
      const tracer = new Tracer(program, graph, (literal) =>
        program.adjustable.includes(literal) ? inputs[nvars] : undefined,
      );
      return of(tracer, inputs.slice(0, nvars));
    });
  return {
    conserved: formula((tracer, [mass, ...rest]) => {
      const [velocity, field, [pressure]] = [rest.splice(0, velocities), rest.splice(0, fields), rest];
      return tracer.call('state_of', { density: mass, depth: mass, velocity, field, pressure });
    }),
    thermodynamics: formula((tracer, u) => {
      const [density, pressure] = tracer.call<Scalar[]>('positive_values', u);
      if (!pressure) return [];
      const magnetic = fields > 0 ? [tracer.call<Scalar>('magnetic_pressure', u)] : [];
      return [pressure, tracer.call('ideal_sound_speed_squared', density, pressure), ...magnetic];
    }),
  };
}

const equations = new Map<string, EquationOfState>();

export const equationOfState = (fluid: Fluid): EquationOfState =>
  cached(equations, `${fluid.family} ${fluid.nvars}`, () => compiled(fluid));
