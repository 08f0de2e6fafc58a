/** An explicit method in Butcher's form. */
export interface Tableau {
  /** For each stage, the weights of the rates of the stages before it. */
  readonly stages: readonly (readonly number[])[];
  readonly weights: readonly number[];
  /** Some methods carry, from step to step, an estimate of what must be added to the solution to make it exact. */
  readonly correction?: {
    readonly weights: readonly number[];
    /** How much of it each stage starts with. */
    readonly shares: readonly number[];
    /** How much of it HyPar's companion solution holds. */
    readonly reach: number;
  };
}
