/** The Butcher tableau of an explicit method. */
export interface Tableau {
  /** For each stage, the weights of the right-hand sides of the stages before it. */
  readonly stages: readonly (readonly number[])[];
  readonly weights: readonly number[];
  /** Some methods carry, from step to step, an estimate of what must be added to the solution to make it exact. */
  readonly correction?: {
    readonly weights: readonly number[];
    /** Its weight in the state that each stage starts from. Stored digests hold this name. */
    readonly shares: readonly number[];
    /** How much of it HyPar's companion solution holds. */
    readonly reach: number;
  };
}

export interface ExplicitScheme {
  readonly kind: 'explicit';
  /** Such as `euler`, or `rk ssprk3`. */
  readonly name: string;
  readonly tableau: Tableau;
}
