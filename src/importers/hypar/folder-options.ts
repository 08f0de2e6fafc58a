/**
 * The keywords that say how a folder is read and written. They are no part of a case.
 * The defaults are HyPar's: Copyright (c) 2015 Debojyoti Ghosh, MIT licence (see NOTICE).
 */

import { flag, oneOf, optional, type Resolved, real, reals, tagged, word } from '../../input/options.js';
import { MAX_DIMENSIONS } from '../../mesh/grid.js';
import { MAX_VARIABLES } from '../../mesh/grid-array.js';

export const SHAPE_OPTIONS = {
  ndims: real(1, { whole: true, least: 1, most: MAX_DIMENSIONS }),
  nvars: real(1, { whole: true, least: 1, most: MAX_VARIABLES }),
};

const sizes = reals(({ ndims }) => ndims, undefined, { whole: true, least: 1 });
const FILES = { whole: true, least: 1, most: 10_000 };
const mode = tagged(['serial', 'parallel', 'mpi-io'], { parallel: FILES, 'mpi-io': FILES });

export const FOLDER_OPTIONS = {
  ...SHAPE_OPTIONS,
  size: sizes,
  size_exact: optional(sizes),
  ip_file_type: oneOf(['ascii', 'binary', 'bin'], 'ascii'),
  input_mode: mode,
  output_mode: mode,
  /** A table that takes the place of initial.inp, and the first and last coordinate along each axis of the grid. */
  initial_table: optional(word()),
  grid_range: optional(reals(({ ndims }) => 2 * ndims)),
  wgsl_file: optional(word()),
  immersed_body: word('none'),
  plot_solution: flag(false),
};

export type FolderSettings = Resolved<typeof FOLDER_OPTIONS>;

/** HyPar iterates between ranks. Lines are solved directly here, so these change nothing. */
export const LUSOLVER_OPTIONS = {
  reducedsolvetype: oneOf(['jacobi', 'gather-and-solve'], 'jacobi'),
  evaluate_norm: real(1),
  maxiter: real(10),
  atol: real(1e-12),
  rtol: real(1e-10),
  verbose: real(0),
};
