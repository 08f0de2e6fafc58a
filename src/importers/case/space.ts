/** The discretisation in space that the keywords of a case ask for. */

import { namesOf } from '../../input/options.js';
import { INTERPOLATIONS, type Interpolation, PARABOLIC_SCHEMES } from '../../spec/schemes.js';
import type { FluxChoice, Limiting, Parabolic, Space, WenoWeights } from '../../spec/space.js';
import { forDifferences } from '../../spec/space.js';
import type { CaseInput } from './case-input.js';
import { WENO_OPTIONS } from './keywords.js';
import { LEFTOVER, without } from './section.js';

const NONLINEAR = ['yc', 'borges', 'mapped'] as const;

const withScheme = ({ solver, words }: CaseInput, others: string): string =>
  `with ${words.scheme} ${solver.values.hyp_space_scheme}. Choose ${others}, or leave it out.`;

/** Where several kinds are chosen, the first holds, as in HyPar. */
function weightsOf({ weno }: CaseInput): WenoWeights {
  if (weno.values.no_limiting) {
    const why = 'with no_limiting, which makes the weights linear. Leave one out.';
    weno.ignore([...NONLINEAR, 'epsilon'], why, LEFTOVER);
    return 'linear';
  }
  const [kind, ...others] = NONLINEAR.filter((name) => weno.values[name]);
  for (const other of others)
    weno.ignore([other], `beside ${kind}. Choose one kind of weights.`, { isLeftover: other === 'mapped' });
  return kind ?? 'jiang-shu';
}

function wenoOf(input: CaseInput, { takesWeights }: Interpolation): Limiting {
  const { solver, weno } = input;
  const scheme = solver.values.hyp_space_scheme;
  const lacking = !takesWeights && NONLINEAR.findLast((name) => weno.peek[name]);
  if (lacking) throw weno.fault(lacking, `${lacking} is not implemented for ${scheme}. Leave it out.`);
  const hybrid = scheme === 'hcweno5' ? { threshold: weno.values.rc, noise: weno.changed('xi') } : undefined;
  return { kind: 'weno', weights: weightsOf(input), epsilon: weno.changed('epsilon'), hybrid };
}

function limitingOf(input: CaseInput, interpolation: Interpolation): Limiting {
  const { solver, muscl } = input;
  const { section, slope } = interpolation;
  if (muscl.peek.theta !== 1 && muscl.peek.limiter !== 'gmm')
    throw muscl.fault('theta', 'theta goes only with the limiter gmm.');
  if (solver.values.hyp_space_scheme === 'muscl3')
    return { kind: 'muscl3', epsilon: muscl.changed('epsilon') };
  muscl.ignore(['epsilon'], withScheme(input, 'muscl3'), LEFTOVER);
  if (section === 'weno') return wenoOf(input, interpolation);
  if (section === 'muscl') return { kind: 'slope', limiter: muscl.values.limiter, theta: muscl.values.theta };
  return slope ? { kind: 'slope', limiter: slope, theta: 1 } : { kind: 'linear' };
}

/** `isSoundSplit` tells whether the integrator takes the sound waves apart from the rest of the flux. */
export function fluxOf({ solver, words }: CaseInput, isSoundSplit: boolean): FluxChoice {
  const interpolation: Interpolation = INTERPOLATIONS[solver.values.hyp_space_scheme];
  const { riemann_solver: named, hyp_flux_split: splitsSound } = solver.values;
  const riemann = named ?? interpolation.riemann;
  if (interpolation.staggered && named)
    throw solver.fault('riemann_solver', `the staggered scheme fd2 takes no ${words.riemann}. Leave it out.`);
  if (!riemann && !interpolation.staggered)
    return { kind: 'differences', splitsSound: splitsSound || isSoundSplit };
  if (splitsSound && !isSoundSplit) throw forDifferences('solver.hyp_flux_split', 'hyp_flux_split');
  return riemann ? { kind: 'volumes', riemann } : { kind: 'staggered' };
}

function parabolicOf(input: CaseInput, isViscous: boolean): Parabolic {
  const { solver, weno } = input;
  const { par_space_scheme: scheme, par_space_type: named } = solver.values;
  const form = isViscous ? 'nonconservative-2stage' : named;
  if (form !== named)
    solver.ignore(['par_space_type'], `with viscous terms, which are always ${form}. Leave it out.`);
  if (form === 'nonconservative-2stage' && !['2', '4'].includes(scheme)) {
    const problem = `par_space_scheme ${scheme} has no two-stage form. Choose 2 or 4${isViscous ? '' : ', or another par_space_type'}.`;
    throw solver.fault('par_space_scheme', problem);
  }
  if (PARABOLIC_SCHEMES[scheme].kind !== 'weno') return { scheme, form };
  return { scheme, form, weights: weightsOf(input), epsilon: weno.changed('par_epsilon') };
}

function dissipationOf({ solver }: CaseInput): Space['dissipation'] {
  const { ko_dissipation: strength, ko_order: order } = solver.values;
  if (order % 2) throw solver.fault('ko_order', `ko_order must be 2, 4, 6 or 8, not ${order}.`);
  if (strength > 0) return { strength, order };
  return solver.ignore(['ko_order'], without('a ko_dissipation above 0'), { switch: 'ko_dissipation' });
}

/** Gives the reasons for the keywords of weno.inp that the schemes have not taken. */
function explainWeno(input: CaseInput, { limiting, parabolic }: Space): void {
  const { weno } = input;
  const needsWeno = withScheme(input, 'a WENO scheme');
  if (weno.values.p !== 2) weno.ignore(['p'], 'in any scheme: the power is always 2. Leave it out.');
  if (limiting.kind !== 'weno' && !parabolic.weights)
    weno.ignore(
      namesOf(WENO_OPTIONS).filter((keyword) => keyword !== 'p'),
      needsWeno,
    );
  if (limiting.kind !== 'weno') weno.ignore(['mapped', 'epsilon'], needsWeno, LEFTOVER);
  if (limiting.kind !== 'weno' || !limiting.hybrid)
    weno.ignore(['rc', 'xi'], withScheme(input, 'hcweno5'), LEFTOVER);
  if (!parabolic.weights) weno.ignore(['par_epsilon'], without('par_space_scheme weno6'));
  weno.ignore(['tol'], 'in any scheme. Leave it out.', LEFTOVER);
}

export function spaceOf(input: CaseInput, flux: FluxChoice, isViscous: boolean): Space {
  const { hyp_space_scheme: scheme, hyp_interp_type: projection, ghost } = input.solver.values;
  const interpolation: Interpolation = INTERPOLATIONS[scheme];
  const space = {
    scheme,
    limiting: limitingOf(input, interpolation),
    projection,
    flux,
    parabolic: parabolicOf(input, isViscous),
    dissipation: dissipationOf(input),
    ghost,
  };
  explainWeno(input, space);
  if (interpolation.section !== 'muscl' || scheme === 'muscl3')
    input.muscl.ignore(['limiter', 'theta'], withScheme(input, 'muscl2, sd2 or fd2'));
  return space;
}
