/** Takes one value for each cell of a grid to the grid that is twice as fine along every axis. */
import { sum, times } from '../arrays.js';
import { type LineMap, mapLines } from './lines.js';
import { lagrange } from './resample.js';

/** The cells of a stencil. Its order of 7 is above that of every scheme. */
const WIDTH = 7;
/**
 * A stencil is rough if an undivided fifth difference exceeds this fraction of the range of all values. A sine with 12
 * cells passes, and so does only a jump whose overshoot is a few 1e-4 of the range.
 */
const ROUGH = 0.02;

interface Stencil {
  readonly cells: readonly number[];
  /** For the lower and the upper half of its own cell. */
  readonly weights: readonly (readonly number[])[];
}

const pointWeights = (width: number, own: number): number[][] =>
  [-0.25, 0.25].map((offset) => lagrange(width, own + offset));

/** From the polynomial through the running sums at the faces, which keeps the cell's mean (Harten, 1995). */
function meanWeights(width: number, own: number): number[][] {
  const atCentre = lagrange(width + 1, own + 0.5);
  const lower = times(width, (k) => 2 * (sum(atCentre.slice(k + 1)) - Number(k < own)));
  return [lower, lower.map((weight, k) => 2 * Number(k === own) - weight)];
}

/** Stencils are central, except near a face that is not periodic. */
function stencilsAlong(count: number, periodic: boolean, holdsMeans: boolean): Stencil[] {
  const width = periodic ? WIDTH : Math.min(WIDTH, count);
  const weights = times(width, (own) => (holdsMeans ? meanWeights : pointWeights)(width, own));
  return times(count, (i) => {
    const central = i - (width >> 1);
    const first = periodic ? central : Math.max(0, Math.min(central, count - width));
    return { cells: times(width, (k) => (first + k + WIDTH * count) % count), weights: weights[i - first] };
  });
}

/** The larger of the two highest differences that a stencil has two of. */
function highDifference(line: Float64Array, { cells }: Stencil, scratch: Float64Array): number {
  for (let k = 0; k < cells.length; k++) scratch[k] = line[cells[k]];
  for (let left = cells.length - 1; left >= 2; left--) {
    for (let k = 0; k < left; k++) scratch[k] = scratch[k + 1] - scratch[k];
  }
  return cells.length > 2 ? Math.max(Math.abs(scratch[0]), Math.abs(scratch[1])) : Infinity;
}

/** The monotonised central slope (van Leer, 1977). */
function limitedSlope(below: number, above: number): number {
  const size = Math.min(2 * Math.abs(below), 2 * Math.abs(above), 0.5 * Math.abs(below + above));
  return below * above > 0 ? Math.sign(below) * size : 0;
}

export class Prolongation {
  private readonly stencils: readonly (readonly Stencil[])[];
  private readonly fine: readonly number[];

  constructor(
    /** The size of the coarse grid. */
    private readonly size: readonly number[],
    private readonly periodic: readonly boolean[],
    /** Whether the values are means over cells, or else values at their centres. */
    holdsMeans: boolean,
  ) {
    this.stencils = size.map((count, axis) => stencilsAlong(count, periodic[axis], holdsMeans));
    this.fine = size.map((count) => 2 * count);
  }

  /** Each cell gets the value of the coarse cell that it lies in. */
  copied(values: Float64Array): Float64Array {
    return this.refined(values, (line, i) => line[i]);
  }

  /** The inverse of `copied`. */
  uncopied(values: Float64Array): Float64Array {
    return mapLines(values, this.fine, this.size, () => (line) => line.filter((_, i) => i % 2 === 0));
  }

  /** Of high order, but a copy in the rough cells. For given rough cells, it is linear in the values. */
  linear(values: Float64Array, rough: Float64Array): Float64Array {
    return this.polynomialOr(values, rough, () => this.copied(values));
  }

  /** Of high order, but with limited slopes in the rough cells. */
  limited(values: Float64Array, rough: Float64Array): Float64Array {
    return this.polynomialOr(values, rough, () =>
      this.refined(values, (line, i, half, axis) => {
        const step = (by: number): number =>
          (line[this.periodic[axis] ? (i + by + line.length) % line.length : i + by] ?? line[i]) - line[i];
        return line[i] + (0.5 * half - 0.25) * limitedSlope(-step(-1), step(1));
      }),
    );
  }

  /** The troubled-cell indicator: 1 where a coarse cell's polynomial would cross a jump or an unresolved wave, or else 0. */
  roughCells(values: Float64Array): Float64Array {
    const range = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
    const [rough, scratch] = [new Float64Array(values.length), new Float64Array(WIDTH)];
    for (const [axis, stencils] of this.stencils.entries()) {
      const judge: LineMap = (line) =>
        stencils.map((stencil) => Number(highDifference(line, stencil, scratch) > ROUGH * range));
      const found = mapLines(values, this.size, this.size, (other) => (other === axis ? judge : undefined));
      if (!found.includes(1)) continue;
      const spread = mapLines(found, this.size, this.size, (other) =>
        other === axis
          ? undefined
          : (line) => this.stencils[other].map(({ cells }) => Number(cells.some((cell) => line[cell] > 0))),
      );
      for (let i = 0; i < rough.length; i++) rough[i] ||= spread[i];
    }
    return rough;
  }

  private polynomialOr(values: Float64Array, rough: Float64Array, other: () => Float64Array): Float64Array {
    // Differences keep a constant exact.
    const smooth = this.refined(values, (line, i, half, axis) => {
      const { cells, weights } = this.stencils[axis][i];
      let excess = 0;
      for (let k = 0; k < cells.length; k++) excess += weights[half][k] * (line[cells[k]] - line[i]);
      return line[i] + excess;
    });
    if (!rough.includes(1)) return smooth;
    const isRough = this.copied(rough);
    return other().map((value, i) => (isRough[i] ? value : smooth[i]));
  }

  /** `half` is 0 for the lower half of cell `i`, and 1 for the upper. */
  private refined(
    values: Float64Array,
    valueAt: (line: Float64Array, i: number, half: number, axis: number) => number,
  ): Float64Array {
    return mapLines(values, this.size, this.fine, (axis) => {
      const halves = new Float64Array(this.fine[axis]);
      return (line) => {
        for (let k = 0; k < halves.length; k++) halves[k] = valueAt(line, k >> 1, k & 1, axis);
        return halves;
      };
    });
  }
}
