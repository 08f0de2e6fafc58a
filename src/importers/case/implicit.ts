/** The scheme that the keywords `implicit` and `super_steps` ask for. */

import { type AdditiveMethod, hasEstimate, methodFrom } from '../../spec/time/additive.js';
import type { Adaptivity, AdditiveScheme, ImplicitTerm } from '../../spec/time/additive-scheme.js';
import { ARKIMEX, THETA_METHODS } from '../../spec/time/arkimex.js';
import { type Part, SPLIT, WHOLE } from '../../spec/time/parts.js';
import { SSP3 } from '../../spec/time/time-schemes.js';
import type { Timing } from '../../spec/time/timing.js';
import type { CaseInput } from './case-input.js';
import { MODELS } from './models/index.js';

const METHODS: Record<string, AdditiveMethod> = { ...ARKIMEX, ...THETA_METHODS };
/** Beside super-time-steps alone. Its first two stages are Heun's method. */
const EXPLICIT = methodFrom(3, SSP3, [1 / 2, 1 / 2, 0]);

const ADAPTIVITY: Adaptivity = {
  norm: 'rms',
  safety: 0.9,
  rejectSafety: 0.5,
  clip: [0.1, 5],
  shortest: 0,
  longest: Infinity,
  alwaysAccepts: false,
};

/** Gravity makes sound waves too, so it goes with them. In NUMA it is a source of the cell. */
function partsOf(
  { solver }: CaseInput,
  terms: readonly ImplicitTerm[],
  all: readonly Part[],
): readonly Part[] {
  const parts: Record<ImplicitTerm, readonly Part[]> = {
    all,
    source: ['cell'],
    diffusion: ['parabolic'],
    sound: ['sound', 'balanced', ...(MODELS[solver.values.model].kind === 'numa' ? (['cell'] as const) : [])],
  };
  return all.filter((part) => terms.some((term) => parts[term].includes(part)));
}

export function implicitScheme(input: CaseInput, timing: Timing): AdditiveScheme | undefined {
  const { solver, words } = input;
  const { implicit: terms = [], super_steps: superSteps, implicit_method: type = '3' } = solver.values;
  const { preconditioner, tolerance } = solver.values;
  const stray = (['implicit_method', 'preconditioner', 'tolerance'] as const).find(
    (keyword) => solver.isChanged(keyword) && !(superSteps && keyword === 'tolerance'),
  );
  if (terms.length === 0 && stray)
    throw solver.fault(stray, `${stray} goes only with implicit steps. Give implicit too, or leave it out.`);
  if (terms.length === 0 && !superSteps) return undefined;
  if (superSteps && terms.includes('diffusion')) {
    const problem = `the diffusion is either implicit or takes ${words.superSteps}. Leave one out.`;
    throw solver.fault('super_steps', problem);
  }
  const splitsSound = terms.includes('sound') && !terms.includes('all');
  const all = (splitsSound ? SPLIT : WHOLE).filter((part) => !(superSteps && part === 'parabolic'));
  const implicit = partsOf(input, terms, all);
  const explicit = all.filter((part) => !implicit.includes(part));
  const method = terms.length > 0 ? METHODS[type] : EXPLICIT;
  const isAdaptive = 'cfl' in timing;
  const refuse = (problem: string): never => {
    throw solver.fault('implicit_method', `${type} ${problem}`);
  };
  if (!method.explicit && (explicit.length > 0 || superSteps))
    refuse('takes all terms implicitly. Set implicit to all, or choose an additive method such as 3.');
  if (isAdaptive && !hasEstimate(method))
    refuse('has no estimate of its error. Give a fixed dt, or choose 2e, 3, 4 or 5.');
  return {
    kind: 'additive',
    name: method === EXPLICIT ? 'rk ssprk3' : method.explicit ? `arkimex ${type}` : type,
    method,
    explicit,
    implicit,
    terms,
    superSteps,
    freezesWeights: splitsSound,
    lags: false,
    setsWallLast: false,
    adaptivity: isAdaptive ? ADAPTIVITY : undefined,
    tolerances: { kind: 'own', tolerance },
    retry: isAdaptive ? { factor: 0.25, most: Infinity } : undefined,
    mostRejections: 50,
    // A step that can be shortened is cheaper shortened than solved at any price.
    newton: { isOneStep: false, mostIterations: isAdaptive ? 10 : 50 },
    gmres: {
      restart: 30,
      mostIterations: isAdaptive ? 300 : 10_000,
      preconditioner: preconditioner ?? 'auto',
    },
    monitors: [],
  };
}
