/** Random parameters of a case. A study draws them, and any other run takes their central values. */

import { blame } from '../errors.js';
import { acceptNumber } from '../input/options.js';

/** The random numbers of one parameter in one sample. */
export interface Stream {
  /** Between 0 and 1. */
  uniform(): number;
  normal(): number;
}

/** The grid that a sample is drawn for. */
export interface Extent {
  readonly domain: readonly (readonly [number, number])[];
  readonly cells: readonly number[];
}

export class Random<T> {
  constructor(
    readonly central: T,
    readonly draw: (stream: Stream, extent: Extent) => T,
  ) {}
}

/** Parameters as a case's function gets them. */
export type Drawn<Parameters> = {
  [Name in keyof Parameters]: Parameters[Name] extends Random<infer T>
    ? T
    : Parameters[Name] extends readonly Random<infer T>[]
      ? readonly T[]
      : Parameters[Name];
};

export function uniform(low: number, high: number): Random<number> {
  blame('uniform', () => acceptNumber(high, 'its high end', { least: acceptNumber(low, 'its low end') }));
  return new Random((low + high) / 2, (stream) => low + (high - low) * stream.uniform());
}

export function normal(mean: number, deviation: number): Random<number> {
  blame('normal', () => [
    acceptNumber(mean, 'its mean'),
    acceptNumber(deviation, 'its deviation', { least: 0 }),
  ]);
  return new Random(mean, (stream) => mean + deviation * stream.normal());
}
