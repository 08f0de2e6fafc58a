/** The discretisation in space, as an operator: it builds the right-hand side of du/dt = rhs(t, u) for any fields. */
import { cached } from '../arrays.js';
import { farFieldRenewal } from '../boundaries/far-field.js';
import { GhostPlan } from '../boundaries/ghosts.js';
import { type Immersion, immerse } from '../boundaries/immersed.js';
import { variesInTime } from '../boundaries/zone-builder.js';
import type { Schedule } from '../compiler/instructions.js';
import { type Action, stencilOf } from '../kernels/actions.js';
import { copied } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { remembersStages } from '../schemes/diffusion.js';
import { type Poisson, solvePoisson } from '../schemes/poisson.js';
import { type Outputs, sweepKernels, termsIn } from '../schemes/sweeps.js';
import { type Part, type TermName, WHOLE } from '../spec/time/parts.js';

export interface Operands extends Outputs {
  /** Both it and `output` are laid out like the state, and are different fields. */
  readonly input: Field;
  /** The default is the whole. */
  readonly parts?: readonly Part[];
  /** A state with its ghost points, which decides the nonlinear weights in place of the input. */
  readonly frozen?: Field;
  /** Takes the wall of a body and the electric field as they were last set. */
  readonly lags?: boolean;
  /** Lets the wall of a body be set in the input itself, which saves a copy where the input is not needed again. */
  readonly overwrite?: boolean;
}

/** Of all that outlasts it, it changes only its outputs and the input's ghost points. The uniforms give it the time. */
export interface Operator {
  readonly actions: readonly Action[];
  /** The terms that the case has among the chosen parts. */
  readonly terms: readonly TermName[];
  /** What an integrator runs after an evaluation that it takes as a stage. Only a quirk of HyPar's needs this. */
  readonly afterStage: readonly Schedule[];
}

export class Discretisation {
  readonly immersion?: Immersion;
  readonly ghosts: GhostPlan;
  /** Whether the host must know of each step before it is queued, even if the device chooses its length. */
  readonly needsHost: boolean;
  /** The workspace whose state is measured with its ghost points. A wall is set in a copy, so measuring changes no result. */
  readonly measuring: Workspace;
  private readonly poissons = new Map<Field, Poisson>();

  constructor(private readonly space: Workspace) {
    const { physics, zones, nvars } = space.setup;
    this.immersion = physics.immersed && immerse(space, physics.immersed);
    this.ghosts = new GhostPlan(space, this.immersion);
    this.measuring = this.immersion ? space.withState(space.field('walled state', nvars)) : space;
    this.needsHost =
      Object.values(physics.members ?? {}).some((member) => 'when' in member) ||
      zones.some((zone) => variesInTime(zone) || (zone.data?.levels.length ?? 0) > 1) ||
      physics.immersed?.isRamped ||
      remembersStages(space);
  }

  /** Finds the electric field of a state, in a plasma that makes its own. */
  poissonOf(state: Field): Poisson | undefined {
    const { space } = this;
    const { electric } = space;
    return electric && cached(this.poissons, state, () => solvePoisson(space.withState(state), electric));
  }

  /** Some kernels that were built on `measuring`, after all that must come before them. */
  measured(readers: readonly Action[]): Action[] {
    const { space, measuring, ghosts } = this;
    return [
      ...copied(space, 'copy', space.own, space.state, measuring.state),
      ...ghosts.set(measuring.state, stencilOf(readers), { wall: true }),
      ...readers,
    ];
  }

  /** What follows each step, at its time: the non-reflecting sides renew what they remember. */
  renewal(): Action[] {
    return farFieldRenewal(this.space, (field, stencil) => this.ghosts.set(field, stencil));
  }

  rhs({ input, parts = WHOLE, frozen, lags = false, overwrite = false, ...outputs }: Operands): Operator {
    const { immersion, ghosts } = this;
    const state = immersion && !overwrite && !lags ? this.measuring.state : input;
    const space = this.space.withState(state, frozen);
    const poisson = lags ? undefined : this.poissonOf(state);
    const edges = lags ? [] : (immersion?.sharpEdges(space) ?? []);
    const { actions, afterStage } = sweepKernels(space, parts, outputs, immersion?.mask, edges);
    return {
      actions: [
        ...copied(space, 'copy', space.own, input, state),
        ...ghosts.around(state, actions, !lags, poisson?.kernels ?? []),
      ],
      terms: termsIn(space, parts),
      afterStage,
    };
  }
}
