/** The scheme that the keywords `implicit` and `super_steps` ask for. */

import { CaseError } from '../../errors.js';
import { MODELS } from '../../physics/index.js';
import { type AdditiveMethod, explicitMethod, hasEstimate } from '../../spec/time/additive.js';
import type { AdditiveScheme } from '../../spec/time/additive-scheme.js';
import { ARKIMEX, THETA_METHODS } from '../../spec/time/arkimex.js';
import { type Part, SPLIT, WHOLE } from '../../spec/time/parts.js';
import { SSP3 } from '../../spec/time/time-schemes.js';
import type { Timing } from '../../spec/time/timing.js';
import type { SolverSettings } from './keywords.js';

const METHODS: Record<string, AdditiveMethod> = { ...ARKIMEX, ...THETA_METHODS };
/** Beside super-time-steps alone. Its first two stages are Heun's method. */
const EXPLICIT = explicitMethod(3, SSP3.stages, SSP3.weights, [1 / 2, 1 / 2, 0]);

/** Gravity makes sound waves too, so it goes with them. In NUMA it is a source of the cell. */
function partsOf({ implicit = [], model }: SolverSettings, all: readonly Part[]): readonly Part[] {
  const parts: Record<string, readonly Part[]> = {
    all,
    source: ['cell'],
    diffusion: ['parabolic'],
    sound: ['sound', 'balanced', ...(MODELS[model].family === 'numa' ? (['cell'] as const) : [])],
  };
  return all.filter((part) => implicit.some((name) => parts[name].includes(part)));
}

function checkKeywords({
  implicit,
  implicit_method,
  tolerance,
  super_steps,
  preconditioner,
}: SolverSettings): void {
  const idle = Object.entries({
    implicit_method,
    preconditioner,
    tolerance: super_steps ? undefined : tolerance,
  });
  const [stray] = idle.find(([, value]) => value !== undefined) ?? [];
  if (!implicit && stray)
    throw new CaseError(
      `solver.${stray}`,
      `${stray} goes only with implicit steps. Give implicit too, or leave it out.`,
    );
  if (super_steps && implicit?.includes('diffusion'))
    throw new CaseError(
      'solver.super_steps',
      'the diffusion is either implicit or takes super_steps. Leave one out.',
    );
}

export const splitsSound = ({ implicit }: SolverSettings): boolean =>
  Boolean(implicit?.includes('sound') && !implicit.includes('all'));

export function implicitScheme(solver: SolverSettings, timing: Timing): AdditiveScheme | undefined {
  checkKeywords(solver);
  const { implicit_method: type = '3', super_steps: superSteps, tolerance } = solver;
  if (!solver.implicit && !superSteps) return undefined;
  const all = (splitsSound(solver) ? SPLIT : WHOLE).filter((part) => !(superSteps && part === 'parabolic'));
  const implicit = partsOf(solver, all);
  const explicit = all.filter((part) => !implicit.includes(part));
  const method = solver.implicit ? METHODS[type] : EXPLICIT;
  const isAdaptive = 'cfl' in timing;
  const refuse = (problem: string): never => {
    throw new CaseError('solver.implicit_method', `${type} ${problem}`);
  };
  if (!method.explicit && (explicit.length > 0 || superSteps))
    refuse('takes all terms implicitly. Set implicit to all, or choose an additive method such as 3.');
  if (isAdaptive && !hasEstimate(method))
    refuse('has no estimate of its error. Give a fixed dt, or choose 2e, 3, 4 or 5.');
  return {
    name: !solver.implicit ? 'rk ssprk3' : method.explicit ? `arkimex ${type}` : type,
    method,
    explicit,
    implicit,
    superSteps,
    freezesWeights: splitsSound(solver),
    lags: false,
    setsWallLast: false,
    adaptivity: isAdaptive
      ? {
          norm: 'rms',
          safety: 0.9,
          rejectSafety: 0.5,
          clip: [0.1, 5],
          shortest: 0,
          longest: Infinity,
          alwaysAccepts: false,
        }
      : undefined,
    tolerances: { kind: 'own', tolerance },
    retry: isAdaptive ? { factor: 0.25, most: Infinity } : undefined,
    mostRejections: 50,
    // A step that can be shortened is cheaper shortened than solved at any price.
    newton: { isOneStep: false, mostIterations: isAdaptive ? 10 : 50 },
    gmres: {
      restart: 30,
      mostIterations: isAdaptive ? 300 : 10_000,
      preconditioner: solver.preconditioner ?? 'auto',
    },
    monitors: [],
  };
}
