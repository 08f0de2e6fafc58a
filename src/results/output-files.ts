/** The files that an output consists of, under HyPar's names. */
import { mapValues } from '../arrays.js';
import type { Pieces } from '../formats/array-output.js';
import { centPackFiles } from '../formats/centpack.js';
import { partNames } from '../formats/described.js';
import { numbered, rankBlocks } from '../formats/hypar/rank-blocks.js';
import { derivedArray, type LazySolution, loneArray, partOf } from '../formats/named-arrays.js';
import { OUTPUT_FORMATS, type OutputFormat } from '../formats/output-formats.js';
import type { LazyCase } from '../importers/case/case.js';
import { type LazyData, wholeData } from '../mesh/grid-array.js';
import type { LoadedCase } from '../node/load-case.js';
import type { Setup } from '../setup/setup.js';
import { fileRoot, type ResultName } from './names.js';
import type { CaseRecord } from './record.js';
import { writeSolution } from './solution-file.js';

export type WrittenCase = LoadedCase<LazyCase>;
type Arrays = Readonly<Record<string, LazyData>>;

export interface OutputFile {
  readonly name: string;
  /** Its bytes, or the function that writes it at a path. */
  readonly content: Pieces | ((path: string) => Promise<void>);
  /** Whether each output is added to its end. */
  readonly grows?: boolean;
}

/** In VTK these arrays have files of their own too, which people's scripts open. */
const ALSO_APART = /^(iblank|topography|advection_field|material|divergence|ts0)/;

/** The format of the arrays. CentPack's has none, so the arrays beside its solutions are text. */
const formatOf = ({ spec }: Setup): OutputFormat => OUTPUT_FORMATS[spec.output.format] ?? OUTPUT_FORMATS.text;

/** How the names of a case's arrays end. */
export function endingOf({ setup, blockOutput }: WrittenCase): string {
  if (blockOutput) return blockOutput.files ? numbered('.bin', 0) : '_mpi.bin';
  return formatOf(setup).extension;
}

/** A solution with all arrays on its whole grid. One that is combined or predicted gets the arrays of the model. */
export function withArrays(
  solution: LazySolution,
  { iblank, ...others }: Arrays,
  { physics, grid }: Setup,
): LazySolution {
  const ofModel = mapValues(physics.outputs ?? {}, (values) => ({
    grid: solution.grid,
    nvars: values.length / grid.points,
    values,
  }));
  const parts = Object.entries({ ...ofModel, ...others })
    .filter(([, data]) => data.grid.length === grid.ndims)
    .flatMap(([name, data]) => partNames(name, data.nvars).map((part, k) => [part, partOf(data, k)]));
  return { ...solution, iblank: iblank?.values, fields: Object.fromEntries(parts) };
}

/** The arrays that get files of their own, in HyPar's order. */
export function arraysApart(
  solution: LazySolution,
  { iblank, ...others }: Arrays,
  { setup, blockOutput }: WrittenCase,
): [string, LazyData][] {
  const [{ grid, derived = [] }, format] = [solution, formatOf(setup)];
  const all: [string, LazyData][] = [
    ...Object.entries({ ...others, ...(iblank && { iblank }) }),
    ...derived.map((name): [string, LazyData] => [
      name,
      { grid, nvars: 1, values: derivedArray(solution, name) },
    ]),
  ];
  return all.filter(([name, data]) => {
    if (data.grid.length < grid.length) return true;
    if (format.namesArrays && !blockOutput)
      return format === OUTPUT_FORMATS.vtk && !derived.includes(name) && ALSO_APART.test(name);
    return !(name === 'wall_distance' && setup.spec.source === 'folder' && setup.quirks.noWallDistance);
  });
}

/** Names the files of one output, and encodes them. */
export class OutputFiles {
  constructor(
    private readonly loaded: WrittenCase,
    private readonly record: CaseRecord,
    private readonly parts: Pick<ResultName, 'kind' | 'suffix' | 'label'>,
  ) {}

  /** The first file stands for the solution. */
  ofSolution(solution: LazySolution): OutputFile[] {
    const { kind, suffix, label } = this.parts;
    if (this.loaded.setup.spec.output.format !== 'centpack')
      return this.filesOf(`op${kind}${suffix}`, solution);
    const { variables, medium, time = 0 } = solution;
    return centPackFiles(
      { ...wholeData(solution), variables, medium },
      { time, number: Number(label), suffix: kind + suffix },
    ).map(([name, content]) => ({ name, content }));
  }

  ofArray(name: string, data: LazyData): OutputFile[] {
    const { kind, suffix, label } = this.parts;
    const hasKind = /^(ts0|iblank)/.test(name) || this.record.derived?.includes(name);
    const [root, array] = [`${fileRoot(name)}${hasKind ? kind : ''}${suffix}`, loneArray(name, data)];
    if (data.grid.length === this.loaded.setup.grid.ndims) return this.filesOf(root, array);
    // An array along a line is always text.
    const file = `${root}${suffix && '_'}${label && `_${label}`}.dat`;
    return [{ name: file, content: OUTPUT_FORMATS.text.write(array) }];
  }

  private filesOf(root: string, data: LazySolution): OutputFile[] {
    const [{ setup, blockOutput }, { blocks }, { label }] = [this.loaded, this.record, this.parts];
    if (!blocks) {
      const name = `${root}${label && `_${label}`}${endingOf(this.loaded)}`;
      return [{ name, content: (path) => writeSolution(path, formatOf(setup), data, this.record) }];
    }
    return rankBlocks(data, blocks.iproc, blocks.files).map((content, i) => ({
      name: blockOutput?.files ? numbered(`${root}.bin`, i) : `${root}_mpi.bin`,
      content,
      grows: !setup.spec.output.overwrites,
    }));
  }
}
