/** How the coordinates of a dynamic mode decomposition go on in time, also between its samples. */
import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import type { Vectors } from '../../numerics/basis.js';

/** A time this near to a sample's, counted in samples, is the sample's time. */
const SAME_TIME = 1e-7;
/** Within this distance of 1, an eigenvalue counts as 1. */
const NEUTRAL = 1e-8;

type Coordinates = readonly number[];
type Operator = readonly (readonly number[])[];
type Complex = readonly [real: number, imaginary: number];

/** What drives a state out of rest, in coordinates. */
export interface Forcing {
  /** The time of the last sample at rest. */
  readonly time: number;
  /** What is added to the next sample, and to each later one. */
  readonly first: Coordinates;
  readonly constant: Coordinates;
}

export interface Decomposition {
  readonly basis: Vectors;
  /** Takes the coordinates of one sample to the coordinates of the next. */
  readonly operator: Operator;
  /** The coordinates at the start. */
  readonly start: Coordinates;
  readonly forcing?: Forcing;
}

/** When the coordinates are those of the start, and the time between samples. */
export interface Span {
  readonly time: number;
  readonly interval: number;
}

/** The real part of a function of the operator, applied to a vector. A pair of complex eigenvalues has a rotation block. */
function applied(operator: Operator, of: (eigenvalue: Complex) => Complex, vector: Coordinates): number[] {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    operator as number[][],
  );
  const blocks = Matrix.zeros(operator.length, operator.length);
  imaginaryEigenvalues.forEach((imaginary, i) => {
    const [along, across] = of([realEigenvalues[i], imaginary]);
    blocks.set(i, i, along);
    if (imaginary !== 0) blocks.set(i, i + Math.sign(imaginary), across);
  });
  const amplitudes = solve(eigenvectorMatrix, Matrix.columnVector([...vector]), true);
  return eigenvectorMatrix.mmul(blocks.mmul(amplitudes)).to1DArray();
}

function powerOf([real, imaginary]: Complex, power: number): Complex {
  const [size, angle] = [Math.hypot(real, imaginary) ** power, power * Math.atan2(imaginary, real)];
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

/** (z^fraction - 1) / (z - 1): the part of its change in one interval that a mode has made after a fraction of it. */
function partialChange(z: Complex, fraction: number): Complex {
  const [[a, b], [c, d]] = [powerOf(z, fraction), z].map(([real, imaginary]) => [real - 1, imaginary]);
  const square = c * c + d * d;
  return square < NEUTRAL ** 2 ? [fraction, 0] : [(a * c + b * d) / square, (b * c - a * d) / square];
}

const plus = (a: Coordinates, b: Coordinates, factor: number = 1): number[] =>
  a.map((value, i) => value + factor * b[i]);

/** Some coordinates after whole steps, each of which may add a constant. */
export function stepped(
  operator: Operator,
  start: Coordinates,
  steps: number,
  constant?: Coordinates,
): number[] {
  const matrix = new Matrix(operator as number[][]);
  const added = constant ? Matrix.columnVector([...constant]) : 0;
  let vector = Matrix.columnVector([...start]);
  for (let step = 0; step < steps; step++) vector = matrix.mmul(vector).add(added);
  return vector.to1DArray();
}

/** The whole intervals in a time, and the fraction that is left. */
function intervalsIn(duration: number, interval: number): [number, number] {
  const count = Math.max(0, duration) / interval;
  const whole = Math.floor(count + SAME_TIME);
  return [whole, count - whole > SAME_TIME ? count - whole : 0];
}

/** What the forcing alone has made of a state at rest. */
function response(operator: Operator, forcing: Forcing, interval: number, time: number): number[] {
  const { first, constant } = forcing;
  const [whole, fraction] = intervalsIn(time - forcing.time, interval);
  const last = whole > 0 ? stepped(operator, first, whole - 1, constant) : first.map(() => 0);
  if (!fraction) return last;
  const next = whole > 0 ? stepped(operator, last, 1, constant) : first;
  const change = applied(operator, (z) => partialChange(z, fraction), plus(next, last, -1));
  return plus(last, change);
}

function unforced(operator: Operator, start: Coordinates, interval: number, duration: number): number[] {
  const [whole, fraction] = intervalsIn(duration, interval);
  const last = stepped(operator, start, whole);
  return fraction ? applied(operator, (z) => powerOf(z, fraction), last) : last;
}

/** The coordinates at a time: the response to the forcing, and what the map has made of the rest of the start. */
export function advanced({ operator, start, forcing }: Decomposition, span: Span, time: number): number[] {
  if (start.length === 0) return [];
  const { time: begin, interval } = span;
  if (!forcing) return unforced(operator, start, interval, time - begin);
  const [then, now] = [begin, time].map((at) => response(operator, forcing, interval, at));
  return plus(now, unforced(operator, plus(start, then, -1), interval, time - begin));
}

/** Whether a decomposition has modes, but nothing that could excite them. */
export const isStuck = ({ start, forcing }: Decomposition): boolean =>
  !forcing && start.length > 0 && start.every((value) => value === 0);

/** Whether a time comes before the start of a window. */
export const precedes = (time: number, start: number, interval: number): boolean =>
  time < start - SAME_TIME * interval;
