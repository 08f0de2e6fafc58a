/** What the library offers alike in Node and in a browser. */
export type {
  Outcome,
  Report,
  Result,
  RunOptions,
  Simulation,
  SimulationOptions,
  Solution,
  SweepOptions,
} from './api.js';
export type { Boundary, Case } from './case/case.js';
export { type CaseDefinition, defineCase } from './case/define.js';
export { karhunenLoeve } from './case/karhunen-loeve.js';
export { logNormalField } from './case/log-normal.js';
export type { Problem } from './case/problem.js';
export { normal, uniform } from './case/random.js';
export { wgsl } from './case/wgsl.js';
export { CaseError, NonFiniteError, ShocklineError } from './errors.js';
export { splineOnto } from './numerics/spline.js';
export type { Study, UqOptions, UqPlan } from './studies/uq/api.js';
