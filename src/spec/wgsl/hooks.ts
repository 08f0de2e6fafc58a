/** The hooks: the functions of a user's WGSL that the solver calls. docs/new-model.md describes them. */
import type { Specification } from '../specification.js';
import { declarationsIn } from './tokens.js';

interface HookForm {
  /** Its parameters and its result. */
  readonly signature: string;
  /** Whether it gives a term of the right-hand side. */
  readonly isTerm?: boolean;
  /** The hook that it makes no sense without. */
  readonly needs?: string;
  /** Where the solver looks for it. In any other case, the name is the user's to take. */
  appliesTo?(spec: Specification): boolean;
}

const TABLE = {
  flux: { signature: '(cell: Cell, axis: u32) -> State', isTerm: true, needs: 'wave_speed' },
  wave_speed: { signature: '(cell: Cell, axis: u32) -> real' },
  speed_span: { signature: '(cell: Cell, axis: u32) -> Span' },
  upwind: { signature: '(face: Face, axis: u32) -> State' },
  source: { signature: '(cell: Cell) -> State', isTerm: true },
  laplacian_of: { signature: '(cell: Cell) -> State', isTerm: true },
  diffused: { signature: '(cell: Cell, first: u32, second: u32) -> State', isTerm: true },
  diffusivity: { signature: '(cell: Cell, first: u32, second: u32) -> real' },
  viscous_variables: { signature: '(cell: Cell) -> State' },
  viscous_flux: {
    signature: '(cell: Cell, gradient: Gradient, axis: u32) -> State',
    isTerm: true,
    needs: 'viscous_variables',
  },
  rate: { signature: '(cell: Cell, first: Gradient, second: Hessian) -> State', isTerm: true },
  hoop_flux: { signature: '(cell: Cell) -> State', appliesTo: ({ symmetry }) => symmetry !== undefined },
  reflected: {
    signature: '(u: State, axis: u32) -> State',
    appliesTo: ({ symmetry, boundaries }) =>
      symmetry !== undefined || boundaries.some(({ type }) => type === 'symmetry'),
  },
} as const satisfies Record<string, HookForm>;

export type Hook = keyof typeof TABLE;

/** The functions that each give a term of the right-hand side. A model has a source of its own, so that a user can add another. */
export type EquationTerm =
  { [Name in Hook]: (typeof TABLE)[Name] extends { isTerm: true } ? Name : never }[Hook] | 'model_source';

export const HOOKS: Readonly<Record<Hook, HookForm>> = TABLE;

const NAMES = Object.keys(HOOKS) as Hook[];

export const TERM_HOOKS = NAMES.filter((name): name is Hook & EquationTerm => HOOKS[name].isTerm === true);

/** The hooks that the solver looks for in a case. */
export const hooksFor = (spec: Specification): Hook[] =>
  NAMES.filter((name) => HOOKS[name].appliesTo?.(spec) ?? true);

/** The hooks that a case's WGSL supplies. */
export function suppliedHooks(spec: Specification): ReadonlySet<Hook> {
  const declarations = spec.wgsl.flatMap(({ text }) => declarationsIn(text));
  return new Set(
    hooksFor(spec).filter((hook) => declarations.some(({ kind, name }) => kind === 'fn' && name === hook)),
  );
}
