/** The discretisation in space, as an operator: it builds the right-hand side of du/dt = rhs(t, u) for any fields. */
import { cached } from '../arrays.js';
import type { Schedule } from '../compiler/instructions.js';
import { type Part, type TermName, WHOLE } from '../spec/time/parts.js';
import { haloExchange, overlapped } from './boundary/halo.js';
import { type Immersion, immerse } from './boundary/immersed.js';
import { boundaryKernels } from './boundary/zones.js';
import type { Action } from './kernels/actions.js';
import { copied } from './kernels/builder.js';
import type { Exchange } from './kernels/exchange.js';
import type { Field } from './kernels/field.js';
import type { Workspace } from './kernels/workspace.js';
import { type Poisson, solvePoisson } from './spatial/poisson.js';
import { type Outputs, sweepKernels, termsIn } from './spatial/sweeps.js';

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
  /** The terms of those parts that the case has. */
  readonly terms: readonly TermName[];
  /** What an integrator runs after an evaluation that it takes as a stage. Only a quirk of HyPar's needs this. */
  readonly afterStage: readonly Schedule[];
}

/** What must be set in a state before its sweeps. */
export interface Boundaries {
  readonly zones: readonly Action[];
  /** The zones, and then the wall of a body. */
  readonly walls: readonly Action[];
}

export class Discretisation {
  readonly immersion?: Immersion;
  /** Each field gets its kernels once, so that all who need them share them. */
  private readonly poissons = new Map<Field, Poisson>();
  private readonly withCorners = new Map<Field, Boundaries>();
  private readonly withoutCorners = new Map<Field, Boundaries>();

  constructor(private readonly space: Workspace) {
    const { immersed } = space.setup.physics;
    this.immersion = immersed && immerse(space, immersed);
  }

  /** Call this before any kernel is built that reads the electric field. */
  poissonOf(state: Field): Poisson | undefined {
    const { electric } = this.space.setup.physics;
    if (!electric?.selfConsistent) return undefined;
    return cached(this.poissons, state, () => solvePoisson(this.space.withState(state), electric.member));
  }

  /** Build the kernels that read ghost points first. A wide device sets corners only for them, since that takes more kernels. */
  boundariesOf(state: Field): Boundaries {
    const { target, needs } = this.space;
    const setsCorners = !target.isWide || needs.corners || needs.ghostCorners || Boolean(this.immersion);
    return cached(setsCorners ? this.withCorners : this.withoutCorners, state, () => {
      const space = this.space.withState(state);
      const zones = boundaryKernels(space, setsCorners);
      // Ghost points see the state before the wall of a body is set, and the points of other ranks see it after.
      const wall = this.immersion
        ? [...haloExchange(space, ['wrapped']).around(), ...this.immersion.wall(space)]
        : [];
      return { zones, walls: [...zones, ...wall, ...(this.immersion?.renewsGhosts ? zones : [])] };
    });
  }

  /** Build the sweeps first, since they decide whether corners are exchanged. */
  halos(state: Field): Exchange {
    return haloExchange(
      this.space.withState(state),
      this.immersion?.renewsGhosts === false ? ['inner'] : ['wrapped', 'inner'],
    );
  }

  /** The workspace for kernels that measure the solution with its ghost points. A wall is set in a copy, so they change no result. */
  surrounded(): Workspace {
    const { space } = this;
    return this.immersion ? space.withState(space.scratch('walled state', space.state.components)) : space;
  }

  /** What must come before those kernels. Build them first. */
  surrounding(): Action[] {
    const [{ own, state }, space] = [this.space, this.surrounded()];
    return [
      ...copied(space, 'copy', own, state, space.state),
      ...this.boundariesOf(space.state).walls,
      ...this.halos(space.state).around(),
    ];
  }

  rhs({ input, parts = WHOLE, frozen, lags = false, overwrite = false, ...outputs }: Operands): Operator {
    const copy =
      this.immersion && !overwrite && !lags
        ? this.space.scratch('walled state', input.components)
        : undefined;
    const space = this.space.withState(copy ?? input, frozen);
    const poisson = lags ? undefined : this.poissonOf(space.state);
    const corners = lags ? [] : (this.immersion?.corners(space) ?? []);
    const { actions, afterStage } = sweepKernels(space, parts, outputs, this.immersion?.mask, corners);
    const { zones, walls } = this.boundariesOf(space.state);
    const halos = lags ? haloExchange(space, ['wrapped', 'inner']) : this.halos(space.state);
    return {
      actions: [
        ...(copy ? copied(space, 'copy', space.own, input, copy) : []),
        ...(lags ? zones : walls),
        ...(poisson?.kernels ?? []),
        ...(corners.flat().length > 0 ? [...halos.around(), ...actions] : overlapped(space, halos, actions)),
      ],
      terms: termsIn(space, parts),
      afterStage,
    };
  }
}
