/** What a folder can ask of a job, beyond the specification of its case. */

/** Solutions as a binary block for each part of the split grid, in files that grow with each output. */
export interface BlockOutput {
  /** How many numbered files share the blocks. Without it, they lie in the single file of MPI-IO. */
  readonly files?: number;
}

/** A dynamic mode decomposition, which a run trains, is replaced by, or takes first guesses of implicit stages from. */
export interface DmdChoices {
  readonly task: 'train' | 'predict' | 'guess';
  /** The folder of the model, from the folder of results. */
  readonly directory: string;
  readonly rank: number;
  readonly isPerVariable: boolean;
  readonly stepsPerSample: number;
  /** Samples are taken only before this step. */
  readonly sampledSteps: number;
  /** The samples after its first at which a window closes, and the most samples that a window will hold. */
  readonly window: number;
  readonly mostSamples: number;
  readonly savesModel: boolean;
  readonly savesSamples: boolean;
}

export interface SparseGridChoices {
  /** Along each axis, a component has at least 2 to this power of points. */
  readonly lowest: number;
  /** The order of the interpolation to the full grid. */
  readonly order: number;
  /** Whether each component writes its own solutions, and its own errors. */
  readonly writesSolutions: boolean;
  readonly writesErrors: boolean;
}

export interface JobChoices {
  readonly blockOutput?: BlockOutput;
  /** Whether each solution is drawn. */
  readonly plots?: boolean;
  readonly dmd?: DmdChoices;
}
