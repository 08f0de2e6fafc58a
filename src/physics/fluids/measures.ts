/** What follows from the state of a gas, a plasma or water: one list for histories, derived fields and pictures. */
import { chunks, times } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import { alongAxes } from '../model.js';
import { type Fluid, fluidOf, type HostFormula, hostFormula, type Medium } from './fluid.js';

export interface Measure {
  readonly name: string;
  /** For a velocity or a concentration: the variable that is divided by the mass. */
  readonly variable?: number;
  /** The function of the shaders, where it is not `measured_` and the name, in common/measures.wgsl. */
  readonly formula?: string;
  /** What it needs besides the state at its point. */
  readonly needs?: 'gradient' | 'bed';
  /** Whether it is an amount per volume, which is measured only as a run goes. */
  readonly isDensity?: boolean;
}

export const formulaOf = ({ name, formula = `measured_${name}` }: Measure): string => formula;

export function measuresOf(medium: Medium, ndims: number): Measure[] {
  const fluid = fluidOf(medium, ndims);
  if (!fluid) return [];
  const [isWater, isPlasma] = [fluid.family === 'shallow-water', fluid.family === 'mhd'];
  const when = (condition: boolean, names: string[], traits: Partial<Measure> = {}): Measure[] =>
    condition ? names.map((name) => ({ name, ...traits })) : [];
  const perMass = (names: readonly string[], first: number, formula: string): Measure[] =>
    names.map((name, k) => ({ name, variable: first + k, formula }));
  const needs = 'gradient';
  return [
    ...perMass(alongAxes('velocity', fluid.velocities), 1, 'per_mass'),
    { name: 'speed' },
    { name: 'kinetic_energy', isDensity: true },
    ...when(ndims > 1, ['enstrophy'], { needs, isDensity: true }),
    ...perMass(medium.scalars ?? [], fluid.nvars, 'concentration'),
    ...when(!isWater, ['pressure', 'temperature', 'mach', 'entropy']),
    ...when(isPlasma, ['magnetic_pressure']),
    // A plasma's `divergence` is that of its magnetic field.
    { name: isPlasma ? 'velocity_divergence' : 'divergence', formula: 'measured_divergence', needs },
    ...when(ndims > 1, ['vorticity', ...alongAxes('vorticity', ndims > 2 ? 3 : 0), 'q_criterion'], { needs }),
    ...when(isWater, ['surface'], { needs: 'bed' }),
  ];
}

/** A value at a point, from its conserved variables. */
export type Derived = (u: ArrayLike<number>) => number;

/** Reads a measure that needs only the state. Outputs hold the velocities, so those skip the interpreter. */
export function ofState(measure: Measure, medium: Medium, ndims: number): Derived {
  const { variable } = measure;
  if (variable !== undefined) return (u) => u[variable] / u[0];
  const fluid = fluidOf(medium, ndims) as Fluid;
  const inputs = new Float64Array(fluid.nvars + 1).fill(medium.gamma ?? Number.NaN);
  let formula: HostFormula | undefined;
  return (u) => {
    formula ??= hostFormula(fluid, measure.name, fluid.nvars, (tracer, state) => [
      tracer.call(formulaOf(measure), { u: state, x: Array(ndims).fill(0) }),
    ]);
    for (let v = 0; v < fluid.nvars; v++) inputs[v] = u[v];
    return formula(inputs)[0];
  };
}

/** Reads a measure of the gradient from: the radius, the radial velocity, and for each axis the derivatives of the velocity along it. */
export function ofGradient(measure: Measure, medium: Medium, ndims: number): HostFormula {
  const fluid = fluidOf(medium, ndims) as Fluid;
  return hostFormula(fluid, measure.name, 2 + ndims * ndims, (tracer, [radius, radial, ...slopes]) => {
    const listed = (first: number, parts: readonly Scalar[]): (Scalar | number)[] =>
      times(fluid.nvars, (v) => (v === 0 ? first : (parts[v - 1] ?? 0)));
    const cell = { u: listed(1, [radial]), x: times(ndims, () => radius) };
    const gradient = chunks(slopes, ndims).map((parts) => listed(0, parts));
    return [tracer.call(formulaOf(measure), cell, gradient)];
  });
}

/** Every value that can be read at a point, by its name: the variables, and then the measures that follow from them. */
export function readings(variables: readonly string[], medium: Medium, ndims: number): Map<string, Derived> {
  const atPoint = measuresOf(medium, ndims).filter(({ needs, isDensity }) => !needs && !isDensity);
  return new Map([
    ...variables.map((name, v): [string, Derived] => [name, (u) => u[v]]),
    ...atPoint.map((measure): [string, Derived] => [measure.name, ofState(measure, medium, ndims)]),
  ]);
}

/** One reading at each point. */
export function readAll(
  { values, nvars }: { values: Float64Array; nvars: number },
  read: Derived,
): Float64Array {
  const [all, u] = [new Float64Array(values.length / nvars), new Float64Array(nvars)];
  for (let point = 0; point < all.length; point++) {
    for (let v = 0; v < nvars; v++) u[v] = values[point * nvars + v];
    all[point] = read(u);
  }
  return all;
}
