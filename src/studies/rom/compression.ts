/**
 * The network sees a snapshot by its coordinates in the leading directions (POD modes) of all snapshots. Its outermost
 * layers are linear, so this loses only what those directions miss, and makes training independent of the grid's size.
 */
import { sum, times } from '../../arrays.js';
import { combined, coordinatesIn, leadingBasis, meanOf, type Vectors } from '../../numerics/basis.js';

/** A direction, or a variable, that changes less than this fraction of the largest holds only noise. */
const NEGLIGIBLE = 1e-6;

export interface Compression {
  /** A snapshot is counted from the mean, and each variable in its own unit, so that their mean squared length is 1. */
  readonly mean: Float64Array;
  readonly units: readonly number[];
  readonly basis: Vectors;
  readonly sizes: readonly number[];
}

/** It has no directions yet. */
export function scaledFor(snapshots: Vectors, nvars: number): Compression {
  const { length } = snapshots[0];
  const mean = meanOf(snapshots);
  const squares = times(nvars, () => 0);
  for (const snapshot of snapshots)
    for (let i = 0; i < length; i++) squares[i % nvars] += (snapshot[i] - mean[i]) ** 2;
  const least = NEGLIGIBLE ** 2 * sum(squares) || 1;
  const units = squares.map((square) => Math.sqrt((nvars * Math.max(square, least)) / snapshots.length));
  return { mean, units, basis: [], sizes: [] };
}

const standardised = ({ mean, units }: Compression, snapshot: Float64Array): Float64Array =>
  snapshot.map((value, i) => (value - mean[i]) / units[i % units.length]);

/** Takes in more snapshots. The directions so far stand for the earlier ones. */
export function widenedCompression(old: Compression, snapshots: Vectors, modes: number): Compression {
  const earlier = old.basis.map((direction, k) => direction.map((value) => value * old.sizes[k]));
  const added = snapshots.map((snapshot) => standardised(old, snapshot));
  return { ...old, ...leadingBasis([...earlier, ...added], modes, NEGLIGIBLE) };
}

export const compressed = (compression: Compression, snapshot: Float64Array): number[] =>
  coordinatesIn(compression.basis, standardised(compression, snapshot));

/** The change of a snapshot that a change of its coordinates makes. */
export function expandedChange(compression: Compression, coordinates: readonly number[]): Float64Array {
  const { mean, units, basis } = compression;
  const change = combined(basis, coordinates, mean.length);
  for (const [v, unit] of units.entries())
    for (let i = v; i < change.length; i += units.length) change[i] *= unit;
  return change;
}

export function expanded(compression: Compression, coordinates: readonly number[]): Float64Array {
  const snapshot = expandedChange(compression, coordinates);
  for (let i = 0; i < snapshot.length; i++) snapshot[i] += compression.mean[i];
  return snapshot;
}
