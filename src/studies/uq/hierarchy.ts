/** The grids of a study, and the case of each sample on them. */
import { cached } from '../../arrays.js';
import { setUp } from '../../driver/launch.js';
import { CaseError } from '../../errors.js';
import { wholeCase } from '../../importers/case/case.js';
import { mediumOf } from '../../importers/case/models/index.js';
import { type CaseDefinition, type Draw, type Recipe, recipeOf } from '../../importers/module/define.js';
import { caseOf, coordinatesOf, physicsOf } from '../../importers/module/from-problem.js';
import type { Problem } from '../../importers/module/problem.js';
import { Prolongation } from '../../numerics/prolongation.js';
import { streamOf } from '../../numerics/streams.js';
import type { Derived } from '../../physics/fluids/measures.js';
import { readings } from '../../physics/fluids/measures.js';
import type { Setup } from '../../setup/setup.js';
import { fluidMaskOf } from '../../solver/diagnostics/norms.js';
import { refuseSteady } from '../options.js';
import type { UqOptions } from './api.js';
import { planOf, type StudyPlan } from './plan.js';
import { type SampleCase, SharedSetup } from './shared-setup.js';

export interface Sample {
  readonly level: number;
  readonly index: number;
}

function orFault<T>(make: () => T): T | CaseError {
  try {
    return make();
  } catch (error) {
    if (error instanceof CaseError) return error;
    throw error;
  }
}

export class Hierarchy {
  readonly plan: StudyPlan;
  /** The case on its own grid, with the central values of its parameters. */
  readonly central: Setup;
  private readonly recipe: Recipe;
  private readonly problem: Problem;
  private readonly prolongations = new Map<number, Prolongation>();
  private readonly fluids = new Map<number, Float64Array | undefined>();
  private readonly sharedSetups = new Map<number, SharedSetup>();

  constructor(
    define: CaseDefinition,
    private readonly options: UqOptions,
  ) {
    this.recipe = recipeOf(define);
    let isRandom = false;
    this.problem = this.recipe.problem(options.settings, ({ central }) => {
      isRandom = true;
      return central;
    });
    if (!isRandom)
      throw new CaseError('parameters', 'none is random. Give one a default such as uniform(0.4, 0.6).');
    this.central = setUp(wholeCase(caseOf(this.problem)), options);
    refuseSteady(this.central);
    this.plan = planOf(options, this.central.physics.variables, [...this.readingsOf(this.problem).keys()]);
    const { L } = this.plan;
    const { size, ghost } = this.central.grid;
    if (!this.cellsAt(0).every((count) => Number.isInteger(count) && count >= Math.max(2, ghost))) {
      const problem = `${size.join(' x ')} cells cannot be halved ${L} times, leaving at least ${Math.max(2, ghost)}.`;
      throw new CaseError('cells', `${problem} Lower L, or choose a larger multiple of ${2 ** L}.`);
    }
  }

  cellsAt(level: number): number[] {
    return this.central.grid.size.map((count) => count * 2 ** (level - this.plan.L));
  }

  gridAt(level: number): Float64Array[] {
    return coordinatesOf({ ...this.problem, cells: this.cellsAt(level) });
  }

  /** Of a case with a body: which cells of a level lie in the fluid. */
  fluidAt(level: number): Float64Array | undefined {
    return (
      this.central.physics.immersed && cached(this.fluids, level, () => fluidMaskOf(this.caseAt(level).setup))
    );
  }

  /** From a level's grid to the next. Up to second order, a module's finite volumes start from the values at the centres. */
  prolongationFrom(level: number): Prolongation {
    const { periodic, volumes, interpolation } = this.central;
    const holdsMeans = volumes.length > 0 && interpolation.order > 2;
    const make = (): Prolongation => new Prolongation(this.cellsAt(level), periodic, holdsMeans);
    return cached(this.prolongations, level, make);
  }

  /** A sample on its own grid or on the next coarser grid, or without a sample, the central case. */
  caseAt(grid: number, sample?: Sample): SampleCase {
    return this.checked(this.problemAt(grid, sample));
  }

  /** As `caseAt`, or why the sample's numbers make no case. */
  caseOrFaultAt(grid: number, sample?: Sample): SampleCase | CaseError {
    return orFault(() => this.caseAt(grid, sample));
  }

  /** As `caseOrFaultAt`, but much sooner where the sample differs from earlier samples on this grid only in its initial state. */
  memberAt(grid: number, sample: Sample): SampleCase | CaseError {
    return orFault(() => {
      const problem = this.problemAt(grid, sample);
      const check = (one: Problem): SampleCase => this.checked(one);
      return cached(this.sharedSetups, grid, () => new SharedSetup(problem, check)).caseOf(problem);
    });
  }

  private problemAt(grid: number, sample?: Sample): Problem {
    const { seed, outputs, L } = this.plan;
    const cells = this.cellsAt(grid);
    const extent = { domain: this.problem.domain, cells };
    const draw: Draw | undefined =
      sample && ((random, name) => random.draw(streamOf(seed, sample.level, sample.index, name), extent));
    const problem = this.recipe.problem(this.options.settings, draw);
    const dt = problem.dt && problem.dt * 2 ** (L - grid);
    return Object.assign({}, problem, {
      cells,
      outputs,
      dt,
      exact: undefined,
      probes: undefined,
      history: undefined,
      averages: undefined,
      averageFrom: undefined,
    });
  }

  private checked(problem: Problem): SampleCase {
    const given = wholeCase(caseOf(problem));
    return { case: given, setup: setUp(given, this.options), readings: this.readingsOf(problem) };
  }

  private readingsOf(problem: Problem): Map<string, Derived> {
    const { physics, spec, grid } = this.central;
    return readings(physics.variables, mediumOf(spec.model, physicsOf(problem)), grid.ndims);
  }
}
