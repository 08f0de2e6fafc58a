/** Reads or writes one array or solution in a folder of results, in any format. */

import { extname, join } from 'node:path';
import { isSame, product, times } from '../arrays.js';
import { ShocklineError, unlessFaulty } from '../errors.js';
import { centPackPath, parseMatrix } from '../formats/centpack.js';
import { interleaved, type SolutionFile } from '../formats/described.js';
import { blockBytes, numbered, parseRankBlocks } from '../formats/hypar/rank-blocks.js';
import { parseResult } from '../formats/hypar/result-file.js';
import type { InputFile } from '../formats/input-file.js';
import type { Provenance } from '../formats/meaning.js';
import type { LazySolution } from '../formats/named-arrays.js';
import { parseNpy } from '../formats/npy-input.js';
import type { OutputFormat } from '../formats/output-formats.js';
import { parseVtk } from '../formats/vtk-input.js';
import { sizeOf, wholeData } from '../mesh/grid-array.js';
import { readBlocking } from '../node/data/blocking.js';
import type { readSolution } from '../node/data/netcdf-input.js';
import { requiredAt, writeAtomically } from '../node/files.js';
import { centPackName, hasBlocks, SINGLE_ARRAYS } from './names.js';
import type { CaseRecord } from './record.js';

/** Which of how many solutions in a file that grows. */
export type FilePlace = readonly [index: number, count: number];

/** Writes in any format that has a single file for a solution. */
export async function writeSolution(
  path: string,
  { write }: OutputFormat,
  solution: LazySolution,
  provenance: Provenance,
): Promise<void> {
  if (write) writeAtomically(path, write(solution));
  else await (await import('../node/data/netcdf-output.js')).writeNetCdf(path, solution, provenance);
}

export class SolutionFiles {
  constructor(
    private readonly directory: string,
    /** Only the formats that lack a grid need it. */
    private readonly record?: CaseRecord,
  ) {}

  /** Of a file that grows, it reads the first array unless a place is given. */
  read(file: string, place?: FilePlace): SolutionFile {
    if (hasBlocks(file)) return this.blocks(file, place);
    if (centPackName(file)) return this.centPack(file);
    const [input, extension] = [this.open(file), extname(file)];
    if (extension === '.nc')
      return readBlocking<typeof readSolution>('node/data/netcdf-input', 'readSolution', input.name);
    if (extension === '.npy') return this.npy(file);
    return extension === '.vtr' ? parseVtk(input) : parseResult(input);
  }

  /** Whether a file has the very numbers of a solution. No conversion rounds them. */
  holds(file: string, { grid, values }: Pick<SolutionFile, 'grid' | 'values'>): boolean {
    const own = unlessFaulty(() => this.read(file));
    const isEqual = (a: Float64Array, b?: Float64Array): boolean =>
      a.length === b?.length && a.every((value, i) => value === b[i] || Object.is(value, b[i]));
    return isEqual(values, own?.values) && grid.every((x, axis) => isEqual(x, own?.grid[axis]));
  }

  /** How many whole solutions a file that grows holds. A killed run may have left a part of one more. */
  count(file: string): number {
    const { files, lengths } = this.blockFiles(file, this.layout(file).variables.length);
    const count = Math.min(...files.map(({ bytes }, i) => Math.floor(bytes / lengths[i])));
    if (count > 0) return count;
    throw this.misfit(file);
  }

  private open(file: string): InputFile {
    return requiredAt(
      join(this.directory, file),
      'It is a part of the results. Put it back, or run the case again.',
    );
  }

  private layout(file: string): Omit<CaseRecord, 'grid'> & { grid: Float64Array[] } {
    const { record } = this;
    if (record?.grid?.length) return { ...record, grid: record.grid.map((x) => Float64Array.from(x)) };
    const remedy = 'Keep it beside the run.json of its run. If that has no grid, run the case again.';
    throw new ShocklineError(`${join(this.directory, file)}: does not tell its grid. ${remedy}`);
  }

  private misfit(file: string): ShocklineError {
    const size = sizeOf(this.layout(file)).join(' x ');
    const problem = `does not fit the run's grid of ${size} points. Is it cut short, or from a run with other settings?`;
    return new ShocklineError(`${join(this.directory, file)}: ${problem}`);
  }

  private npy(file: string): SolutionFile {
    const [{ grid }, { shape, values }] = [this.layout(file), parseNpy(this.open(file), 'F')];
    const [nvars, ...size] = shape;
    if (!isSame(size, sizeOf({ grid })) || nvars < 1) throw this.misfit(file);
    return { grid, nvars, values };
  }

  private centPack(file: string): SolutionFile {
    const [{ grid, variables }, { suffix = '', number = 0 } = {}] = [this.layout(file), centPackName(file)];
    const parts = variables.map((name) =>
      parseMatrix(this.open(centPackPath(name, suffix, number)), sizeOf({ grid })),
    );
    return { grid, nvars: variables.length, values: interleaved(parts) };
  }

  private blockFiles(
    file: string,
    nvars: number,
  ): { files: InputFile[]; lengths: number[]; iproc: readonly number[] } {
    const { grid, blocks } = this.layout(file);
    const size = sizeOf({ grid });
    const isSplit =
      blocks?.iproc.length === size.length && blocks.iproc.every((count, axis) => count <= size[axis]);
    if (!isSplit || product(blocks.iproc) % blocks.files !== 0) throw this.misfit(file);
    const names = file.endsWith('.0000')
      ? times(blocks.files, (i) => numbered(file.slice(0, -5), i))
      : [file];
    const lengths = blockBytes({ size, nvars }, blocks.iproc, names.length);
    return { files: names.map((name) => this.open(name)), lengths, iproc: blocks.iproc };
  }

  /** A further array has as many numbers at a point as its file has room for. */
  private blocks(file: string, place?: FilePlace): SolutionFile {
    const [{ grid, variables }, [index, count] = [0, 1]] = [this.layout(file), place];
    const bytesFor = (nvars: number): number => this.blockFiles(file, nvars).lengths[0];
    const room = (this.open(file).bytes / count - bytesFor(0)) / (bytesFor(1) - bytesFor(0));
    const nvars = /^op[_.]/.test(file) ? variables.length : SINGLE_ARRAYS.test(file) ? 1 : room;
    if (!Number.isInteger(nvars) || nvars < 1) throw this.misfit(file);
    const { files, lengths, iproc } = this.blockFiles(file, nvars);
    if (files.some(({ bytes }, i) => bytes < count * lengths[i])) throw this.misfit(file);
    const parts = files.map(
      (whole, i): InputFile => ({
        ...whole,
        bytes: lengths[i],
        read: (target, position) => whole.read(target, index * lengths[i] + position),
      }),
    );
    const data = parseRankBlocks(parts, { size: sizeOf({ grid }), nvars }, iproc);
    // The blocks hold their coordinates, which would be other numbers under another layout.
    const isMoved = grid.some((x, axis) =>
      x.some((value, i) => !(Math.abs(value - data.grid[axis][i]) <= 1e-6 * (x[1] - x[0]))),
    );
    if (isMoved) throw this.misfit(file);
    return wholeData(data);
  }
}
