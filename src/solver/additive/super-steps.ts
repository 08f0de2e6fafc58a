/**
 * Super-time-steps for the diffusion, by the Runge-Kutta-Legendre method of second order, RKL2 (Meyer, Balsara and Aslam,
 * 2014). With s stages it is stable for (s² + s - 2) / 4 explicit steps. It keeps each stage as a change since its start.
 */
import { copied, KernelBuilder } from '../../kernels/builder.js';
import { type Attempt, type Context, evaluate, type Substep, unfailed } from './context.js';
import { ending } from './estimate.js';

/** The rate of the diffusion may grow by this factor within a step. */
const MARGIN = 1.1;
/** Where steps can be shortened, they have at most this many stages. Rounding errors grow as its square. */
const MOST_STAGES = 199;

const explicitSteps = (stages: number): number => (stages ** 2 + stages - 2) / 4;

/** The longest span, times the rate of the diffusion. */
export const LONGEST_SPAN = explicitSteps(MOST_STAGES) / MARGIN;

/** An odd number of stages damps the shortest waves better. */
function stagesFor(steps: number): number {
  const least = Math.ceil((Math.sqrt(9 + 16 * MARGIN * steps) - 1) / 2);
  return Math.max(3, least + 1 - (least % 2));
}

const b = (j: number): number => (j < 2 ? 1 / 3 : (j ** 2 + j - 2) / (2 * j * (j + 1)));

/** The paper's mu and nu, and its mu and gamma with tildes, for stage j of s. */
function coefficientsOf(j: number, s: number): number[] {
  const w1 = 1 / explicitSteps(s);
  if (j === 1) return [0, 0, b(1) * w1, 0];
  const mu = (((2 * j - 1) / j) * b(j)) / b(j - 1);
  return [mu, ((-(j - 1) / j) * b(j)) / b(j - 2), mu * w1, -(1 - b(j - 1)) * mu * w1];
}

/** When stage j of s lies, as a part of the span. */
const timeOf = (j: number, s: number): number => (j < 2 ? j / 3 : explicitSteps(j)) / explicitSteps(s);

/** Gives the substep that begins at some part of the step, and spans the part `length` of it. */
export function superSteps(context: Context, length: number): (begin: number) => Substep {
  const { space, discretisation, loaded, scheme, stage, result } = context;
  const output = space.field('diffusion', space.setup.nvars);
  const [first, latest, earlier] = space.fields('first diffusion, and two changes', 3, space.setup.nvars);
  const operator = discretisation.rhs({ input: stage, output, parts: ['parabolic'] });
  const coefficients = space.uniform(4);
  loaded(operator.actions);
  const start = loaded(copied(space, 'super-step', space.own, result, stage));
  const [firstUpdate, update] = [true, false].map((isFirst) => {
    const kernel = new KernelBuilder(space, 'super-step stage');
    const [mu, nu, muTilde, gammaTilde] = kernel.read(coefficients);
    const [last, before] = [latest, earlier].map((field) => (isFirst ? kernel.zeros() : kernel.read(field)));
    const atStart = isFirst ? kernel.zeros() : kernel.read(first);
    const diffusion = kernel.call(
      'combine',
      kernel.scaled(muTilde, kernel.read(output)),
      gammaTilde,
      atStart,
    );
    const change = kernel.total([
      kernel.scaled(mu, last),
      kernel.scaled(nu, before),
      kernel.scaled(kernel.step(length), diffusion),
    ]);
    const when = kernel.apply('less', 0, muTilde);
    if (isFirst) kernel.write(first, kernel.read(output));
    kernel.write(earlier, last, { when });
    kernel.write(latest, change, { when });
    kernel.write(stage, kernel.call('plus', kernel.read(result), change), { when });
    return loaded(kernel.finish());
  });
  const end = ending(context, {
    name: 'super-step completion',
    spare: earlier,
    valueIn: (kernel) => kernel.read(stage),
    errorOf(kernel) {
      const known = [latest, first, output].map((field) => kernel.read(field));
      return kernel.call('trapezoidal_defect', ...known, kernel.step(length));
    },
  });
  const countOf = ({ dt, diffusionRate }: Attempt): number => stagesFor(length * dt * diffusionRate);

  return (begin) => async (lockstep, all) => {
    await lockstep.run(start);
    const attempts = unfailed(all);
    for (let [j, open] = [0, attempts]; open.length > 0; ) {
      lockstep.at(attempts, (attempt) => begin + length * timeOf(j, countOf(attempt)));
      await evaluate(lockstep, operator, open, 'explicitEvaluations');
      j++;
      lockstep.set(coefficients, open, (attempt) => coefficientsOf(j, countOf(attempt)));
      await lockstep.run(j === 1 ? firstUpdate : update);
      open = open.filter((attempt) => j < countOf(attempt));
    }
    lockstep.at(attempts, () => begin + length);
    if (scheme.adaptivity) await evaluate(lockstep, operator, attempts, 'explicitEvaluations');
    return end(lockstep, attempts);
  };
}
