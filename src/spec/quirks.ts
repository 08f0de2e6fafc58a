/** HyPar's quirks: the places where it does not compute what its equation or scheme calls for. docs/hypar.md describes them. */
import { mapValues } from '../arrays.js';
import type { Warn } from '../errors.js';

/** Which quirks a case keeps: all, only those that still give a right solution, or none. */
export type QuirkLevel = 'all' | 'minor' | 'none';

/** These give a wrong solution, or lose a file. */
const FAULTS = {
  expansionShock: 'roe can keep an expansion shock',
  epsilonInAnyUnits: "the scheme's epsilon takes small jumps for smooth",
  staleGhosts: 'mixed derivatives take stale values at ghost points',
  stretchedDiffusion: 'diffusion leaves out the stretching of the grid',
  viscousFaces: 'mixed viscous derivatives stop at the faces of the grid',
  passedOverKeywords: 'a model passes over keywords that it has under its other names',
  droppedDiffusion: 'a Fokker-Planck model loses its diffusion in some forms of the parabolic term',
  squaredSoundSpeed: "Rusanov's flux takes c² for the speed of sound",
  oneWaySplitting: 'steger-warming splits the flux as if the flow went to the right',
  otherAtmosphere: 'gravity balances another atmosphere than the initial one',
  weightlessAtmosphere: 'HB 0 switches gravity off',
  periodicAtmosphere: 'the atmosphere is periodic upwards',
  viscosityTimesSpacing: 'the viscosity is multiplied by the square of the spacing',
  restlessLake: 'a lake on a rough bed does not stay at rest',
  coriolisAtUnitDepth: 'the Coriolis force is that on water of depth 1',
  risingRamp: 'the linear ramp goes on rising past 1',
  wholeCellZones: 'a zone that ends within a cell takes all of it or none',
  uncheckedZones: 'zones that contradict one another are run',
  gravityInBody: 'gravity acts inside a body',
  leakingSeam: 'a body may reach only one of two periodic sides',
  surfaceGradients: 'gradients in the surface data are up to 3 times too large',
  plainErrorNorms: 'errors count the inside of a body, and are absolute below a fixed size',
  unstableSteps: 'an unstable step is taken',
  unphysicalOutputs: 'a run goes on with a negative density, pressure or depth',
  misprintedBpr3: 'bpr3 has a wrong coefficient, which leaves first order in the explicit terms',
  neverAdapts: 'beuler and cn keep their step whatever its error, even with -ts_adapt_type basic',
  restartNumber: "a restart's first output replaces the one before it",
  sparseOrder: 'interp_order is not used, and the order is 6',
  sparseFaces: 'values are interpolated wrongly next to faces that are not periodic',
} as const;

/** These cost only accuracy or robustness. */
const MINOR = {
  noSafeguards: 'there is no positivity limiter and no carbuncle fix',
  fixedEpsilon: "the schemes' epsilons are fixed",
  swappedMuscl3: 'muscl3 has second order for waves that travel to the left',
  firstOrderHybrid: 'on characteristic variables, the WENO part of hcweno5 has first order',
  compactAtContacts: 'hcweno5 stays compact next to a strong contact',
  interpolatedFan: 'some upwindings of a gas take their eigensystems from the interpolated states',
  idleEntropyFix: "on two and three axes, a gas's roe has an entropy fix that is too small to act",
  narrowEntropyFix: "roe's entropy fix acts only on a transonic rarefaction",
  unlimitedMach: 'the characteristic projection magnifies errors in cold, fast flow',
  unboundedDamping: 'at a strong contact, sound is damped faster than a step can follow',
  scaledSoundFields:
    "on one axis, a gas's sound waves are counted in a velocity, which matters beside a fixed epsilon",
  soundFanFromStage: 'on one axis, split sound takes its outer wave speeds from the stage',
  namedAtmosphere: "gravity balances the atmosphere that the case names, by HyPar's method",
  dampedWarmth: 'NUMA damps the warmth at the speed of sound',
  flowInSoundSpeed: 'on three axes, NUMA adds the speed of the flow to that of the linear sound',
  unmirroredAtmosphere: "NUMA's atmosphere is not mirrored behind a wall",
  extendedMetrics: 'the spacing of a stretched grid is extended linearly beyond its faces',
  centredViscosity: 'the viscous flux is taken at the points, and not on the faces',
  wideDiffusion: 'the two-stage form of diffusion does not damp the odd-even mode',
  separateSoundWeights: "the sound and the rest of a split flux do not share the whole flux's weights",
  permeableWalls: 'the flux through a wall is left to the ghost points',
  unscaledSponge: "a sponge's rate is 1 in any units",
  facetWall: "a body's wall is found from its facets as they are given, and is of first order",
  unheededHeat: 'an isothermal body warms a gas that conducts no heat',
  electricField: "Vlasov's field is zero at ghost points, lags when written, and has a period of 2π",
  laggingStages: "under PETSc's methods, a wall and an electric field are those of an earlier stage",
  staleErrorEstimate: 'the last error estimate of glm-gee does not replace the one before it',
  noWallDistance: 'the distance to a wall is not written',
} as const;

export type HyParFault = keyof typeof FAULTS;
export type Quirk = HyParFault | keyof typeof MINOR;

/** For each quirk, whether a case keeps it. */
export type Quirks = Readonly<Record<Quirk, boolean>>;

const keeping = (faults: boolean, minor: boolean): Quirks =>
  ({ ...mapValues(FAULTS, () => faults), ...mapValues(MINOR, () => minor) }) as Quirks;

const KEPT = { all: keeping(true, true), minor: keeping(false, true), none: keeping(false, false) };

export const quirksAt = (level: QuirkLevel): Quirks => KEPT[level];

/** Gathers the faults that a case meets while it is checked, to tell where its numbers will differ from HyPar's. */
export class FaultLog {
  /** The text of each fault, and the entry that it hangs on. */
  private readonly met = new Map<string, string>();

  constructor(private readonly level: QuirkLevel) {}

  /** Notes that the case meets a fault, and tells whether it keeps it. */
  readonly meets = (fault: HyParFault, path: string, text: string = FAULTS[fault]): boolean => {
    this.met.set(text.replace(/\.$/, ''), path);
    return this.level === 'all';
  };

  /** Gives one line, unless the case has made its choice. */
  report(warn: Warn): void {
    const [path] = this.met.values();
    if (!path || this.level !== 'minor') return;
    const faults = [...this.met.keys()].join('; ');
    warn(
      path,
      `corrected, unlike in HyPar: ${faults}. "match_hypar yes" in solver.inp gives HyPar's numbers.`,
    );
  }
}
