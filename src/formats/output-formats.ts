/** The formats in which a run can write its solutions. */
import { binary, npy, type Pieces, tecplot, text } from './array-output.js';
import type { LazySolution } from './named-arrays.js';
import { rectilinearGrid } from './vtk.js';

export interface OutputFormat {
  readonly extension: string;
  /** Whether one file holds all arrays of a solution, by their names. */
  readonly namesArrays?: boolean;
  /** NetCDF has none, since its library writes to the disk by itself. */
  write?(solution: LazySolution): Pieces;
}

export const OUTPUT_FORMATS = {
  text: { extension: '.dat', write: text },
  tecplot2d: { extension: '.dat', write: tecplot },
  tecplot3d: { extension: '.dat', write: tecplot },
  binary: { extension: '.bin', write: binary },
  bin: { extension: '.bin', write: binary },
  vtk: { extension: '.vtr', namesArrays: true, write: rectilinearGrid },
  npy: { extension: '.npy', write: npy },
  netcdf: { extension: '.nc', namesArrays: true },
  /** It has a file for each variable: see centpack.ts. */
  centpack: undefined,
  none: undefined,
} satisfies Record<string, OutputFormat | undefined>;
