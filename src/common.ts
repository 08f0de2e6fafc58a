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
export type { Problem } from './case/problem.js';
export { wgsl } from './case/wgsl.js';
export { CaseError, NonFiniteError, ShocklineError } from './errors.js';
export { splineOnto } from './numerics/spline.js';
