/** What the library offers alike in Node and in a browser. */
export type {
  Callback,
  Outcome,
  Report,
  Result,
  RunOptions,
  Simulation,
  SimulationOptions,
  Solution,
  SweepOptions,
} from './api.js';
export { CaseError, NonFiniteError, ShocklineError } from './errors.js';
export type { Boundary } from './importers/case/boundaries.js';
export type { Case } from './importers/case/case.js';
export { type CaseDefinition, defineCase } from './importers/module/define.js';
export { karhunenLoeve } from './importers/module/karhunen-loeve.js';
export { logNormalField } from './importers/module/log-normal.js';
export type { Problem } from './importers/module/problem.js';
export { clustered } from './importers/module/stretching.js';
export { normal, uniform } from './numerics/random.js';
export { splineOnto } from './numerics/spline.js';
export { wgsl } from './spec/wgsl/wgsl.js';
export type { Study, UqOptions, UqPlan } from './studies/uq/api.js';
