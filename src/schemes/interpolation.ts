/** Brings values from the grid points to the face above the current point. */

import { chunks, times } from '../arrays.js';
import type { Scalar } from '../compiler/graph.js';
import { type Struct, shifted, type Value } from '../compiler/values.js';
import { inputsUsed, isZero, type KernelBuilder, onLine, type State } from '../kernels/builder.js';
import { componentsOf, type Field } from '../kernels/field.js';
import { isFluid } from '../setup/epsilon.js';
import { weightsIn } from '../spec/space.js';
import { blocksOf, LineSystems, ON_FACES } from './cyclic-reduction.js';
import { FaceBuilder, type Row } from './tridiagonal.js';

/** Values to interpolate, and the values whose smoothness decides the weights. */
export interface Interpolant {
  readonly values: State;
  readonly guide: State;
  /** From the point to the next. Where they are given, as for the departure from a state of rest, they replace the differences of `values` and `guide`. */
  readonly differences?: Pick<Interpolant, 'values' | 'guide'>;
  /** Whether it has the unit of the flux, and not of the state. */
  readonly isFlux?: boolean;
  /** Whether it belongs to sound that has been split off a slow flow. */
  readonly isStiff?: boolean;
}

/** For each quantity, its values at the face from the left and from the right. */
export type AtFace = readonly (readonly State[])[];

/** The eigensystem at the face, if values are interpolated in characteristic variables. */
function eigensystemOf(kernel: KernelBuilder, state?: Field): Value | undefined {
  if (!kernel.setup.characteristic) return undefined;
  const { u } = kernel.cell(state);
  return kernel.call<Value>('interpolation_eigensystem', u, shifted(u, 1), kernel.axis);
}

/**
 * The undivided differences of each variable, from upwind to downwind: first from the left, then from the right.
 * `difference` is that from the point to the next.
 */
export function stencilsOf(kernel: KernelBuilder, difference: State, eigensystem?: Value): State[][] {
  const differences = onLine(difference, -2, 5).map((d) =>
    eigensystem ? kernel.call('to_characteristic', eigensystem, d) : d,
  );
  const fromLeft = difference.map((_, i) => differences.map((d) => d[i]));
  return [fromLeft, fromLeft.map((line) => line.toReversed().map((d) => d.negatedIf(true)))];
}

/** The `stencilsOf` some values at the point. */
const differencesAround = (kernel: KernelBuilder, values: State, eigensystem?: Value): State[][] =>
  stencilsOf(kernel, kernel.rise(values), eigensystem);

/**
 * At the point, the variation of each variable that the stencil cannot show. It is the variable's range in the initial state, which
 * tells a flat extremum from a kink, and rounding from a ripple. The stiff waves of a fluid take its size: weights that followed
 * every faint ripple would stir a slow flow, and would keep implicit steps as short as explicit ones.
 */
function wideVariation(kernel: KernelBuilder, { isFlux, isStiff }: Interpolant): State {
  const { setup, frozen, tables } = kernel.space;
  const cell = kernel.cell(frozen);
  function ofState(): State {
    if (isFluid(setup.physics) && (isStiff || setup.additive?.implicit.includes('flux')))
      return kernel.call('variable_sizes', cell);
    if (!setup.epsilons.ranges) return kernel.zeros();
    const ranges = kernel.read(tables.numbers(({ epsilons }) => epsilons.ranges ?? []));
    return isFluid(setup.physics)
      ? kernel.call('fluid_ranges', kernel.call('variable_sizes', cell), ranges)
      : ranges;
  }
  return isFlux ? kernel.scaled(kernel.call<Scalar>('wave_speed', cell, kernel.axis), ofState()) : ofState();
}

/** 1, unless a strong contact is near the face. */
function smoothnessSensor(kernel: KernelBuilder): Scalar {
  const { setup, frozen } = kernel.space;
  if (!setup.physics.positives?.includes('density')) return kernel.graph.constant(1);
  const [density] = kernel.cell(frozen).u;
  // A short scheme has no halo beyond its own stencil.
  const reach = setup.interpolation.ghost;
  const densities = times(6, (k) => density.shifted(Math.max(1 - reach, Math.min(k - 2, reach))));
  return kernel.call('density_sensor', densities);
}

/** Calls a scheme's function for each side and each component or characteristic field of a quantity. */
function applyScheme<T extends Value>(
  kernel: KernelBuilder,
  name: string,
  quantity: Interpolant,
  eigensystem: Value | undefined,
  ...rest: Value[]
): T[][] {
  const { values, guide } = quantity.differences ?? quantity;
  const around = quantity.differences ? stencilsOf : differencesAround;
  const differences = around(kernel, values, eigensystem);
  const { frozen } = kernel.space;
  const guiding = frozen ? eigensystemOf(kernel, frozen) : eigensystem;
  const guides = guide === values ? differences : around(kernel, guide, guiding);
  const [wide, jump] = [wideVariation(kernel, quantity), guides[0].map((d) => d[2])];
  const variations = times(2, (side) => {
    const upwind = shifted(wide, side);
    return guiding
      ? kernel.call('field_variations', guiding, jump, upwind[0])
      : upwind.map((one) => kernel.call<Scalar>('squared_in_units', one));
  });
  const sensor = smoothnessSensor(kernel);
  // The two sides of a field share terms, which a tile holds only briefly if it follows this order.
  const byField = times(values.length, (i) =>
    differences.map((lines, side) => {
      const guide = { d: guides[side][i], variation: variations[side][i], sensor };
      return kernel.call<T>(name, lines[i], guide, side === 0, ...rest);
    }),
  );
  return times(2, (side) => byField.map((sides) => sides[side]));
}

/** The values at the face, from how much each exceeds the value upwind of it. */
function faceValues(kernel: KernelBuilder, { values }: Interpolant, excesses: readonly State[]): State[] {
  return excesses.map((excess, side) => kernel.call('plus', shifted(values, side), excess));
}

/** The excesses with one set of weights for each cell, which serves all its components and both its faces. */
function withCommonWeights(kernel: KernelBuilder, { values, guide }: Interpolant, own: State[]): State[] {
  const [ranges, middles] = (['ranges', 'middles'] as const).map((name) =>
    kernel.read(kernel.space.tables.numbers(({ epsilons }) => epsilons[name] ?? [])),
  );
  // A fluid's waves move all its variables, so the first variable sees them.
  const seen = isFluid(kernel.setup.physics)
    ? ranges.map((range) => kernel.greatest([range, ranges[0]]))
    : ranges;
  const cells = onLine(guide, -1, 3);
  const [lower, upper, parabola] = kernel.call('shared_weights', ...cells, ranges, middles);
  const weights = [[lower, upper, parabola], shifted([upper, lower, parabola], 1)];
  return differencesAround(kernel, values).map((lines, side) =>
    kernel
      .each('blend_lines', lines, weights[side])
      .map((shared, i) => kernel.call<Scalar>('shared_excess', shared, own[side][i], seen[i])),
  );
}

/** For each side and variable, in a plasma, unless the case asks for other weights. They serve all quantities. */
function coupledWeights(kernel: KernelBuilder): State[][] | undefined {
  const { space } = kernel;
  const { spec, epsilons, physics, interpolation } = space.setup;
  const isPlain = (weightsIn(spec.space) ?? 'jiang-shu') === 'jiang-shu' && !epsilons.weno;
  if (!isPlain || !physics.magnetic || !interpolation.takesCoupledWeights) return undefined;
  const { u } = kernel.cell(space.frozen);
  const coupling = differencesAround(kernel, kernel.call('coupling_variables', u));
  return differencesAround(kernel, u).map((lines, side) =>
    kernel.call<State[]>('coupled_weights', shifted(u, side), lines, coupling[side]),
  );
}

function interpolateExplicitly(kernel: KernelBuilder, quantities: readonly Interpolant[]): AtFace {
  const [eigensystem, coupled] = [eigensystemOf(kernel), coupledWeights(kernel)];
  return quantities.map((quantity) => {
    const excesses = coupled
      ? differencesAround(kernel, quantity.values).map((lines, side) =>
          lines.map((d, i) => kernel.call<Scalar>('blend_with_total', d, coupled[side][i], 1)),
        )
      : applyScheme<Scalar>(kernel, 'interpolate', quantity, eigensystem);
    if (kernel.setup.epsilons.middles)
      return faceValues(kernel, quantity, withCommonWeights(kernel, quantity, excesses));
    const conserved =
      eigensystem && excesses.map((one) => kernel.call('from_characteristic', eigensystem, one));
    return faceValues(kernel, quantity, conserved || excesses);
  });
}

type QuantitiesOf = (kernel: KernelBuilder) => Interpolant[];

/** The rows of every system, by quantity, side and component, in one list. */
function rowsOf(faces: FaceBuilder, quantitiesOf: QuantitiesOf, eigensystem: Value | undefined): Row[] {
  const rowsAt = (atEnd: Scalar): Row[] =>
    quantitiesOf(faces).flatMap((quantity) =>
      applyScheme<Row>(faces, 'excess_row', quantity, eigensystem, atEnd).flat(),
    );
  // On a GPU, so many subgroups hold an end of a line that a branch would cost more than it saves.
  if (faces.space.target.isWide) return rowsAt(faces.atEnd);
  const isInner = faces.apply('not', faces.atEnd);
  return faces.shortcut(isInner, () => rowsAt(faces.graph.constant(0)), rowsAt(faces.atEnd));
}

/** All components are solved by one pair of kernels, in which the two sides share their smoothness indicators. */
function solveComponents(kernel: KernelBuilder, quantitiesOf: QuantitiesOf, used: readonly boolean[]): State {
  const faces = new FaceBuilder(kernel.space, 'compact interpolation', kernel.axis);
  const rows = rowsOf(faces, quantitiesOf, undefined);
  const needed = rows.flatMap(({ right }, i) => (used[i] && !isZero(right) ? i : []));
  const neededRows = needed.map((i) => rows[i]);
  const solved = faces.solveFor(kernel, neededRows, 'excesses');
  return rows.map((_, i) => solved[needed.indexOf(i)] ?? kernel.graph.constant(0));
}

/** On a wide device, all block systems are solved at once, and in characteristic variables. */
function solveBlocksTogether(
  kernel: KernelBuilder,
  quantitiesOf: QuantitiesOf,
  used: readonly boolean[],
): State | undefined {
  const { space, axis } = kernel;
  const { nvars } = space.setup;
  const faces = new FaceBuilder(space, 'compact characteristic interpolation', axis);
  const eigensystem = eigensystemOf(faces) as Value;
  const rows = chunks(rowsOf(faces, quantitiesOf, eigensystem), nvars);
  const needed = chunks(used, nvars).flatMap((flags, system) =>
    flags.includes(true) && !rows[system].every(({ right }) => isZero(right)) ? system : [],
  );
  const systems = LineSystems.of(space, 'characteristic excesses', axis, blocksOf(nvars), needed.length);
  if (!systems) return undefined;
  const around = onLine(eigensystem, -1, 3);
  const unitRows = needed.map((system) =>
    faces.call<Struct>('unit_block_row', around, rows[system], faces.atEnd),
  );
  const [solved, own] = [systems.solve(faces, unitRows, kernel), eigensystemOf(kernel) as Value];
  return rows.flatMap((_, system) =>
    kernel.call('from_characteristic', own, solved[needed.indexOf(system)] ?? kernel.zeros()),
  );
}

/** Otherwise the block systems are solved one at a time, so that they share the large field of gains. */
function solveBlocks(kernel: KernelBuilder, quantitiesOf: QuantitiesOf, used: readonly boolean[]): State {
  const { space } = kernel;
  const { nvars } = space.setup;
  const together = space.target.isWide && solveBlocksTogether(kernel, quantitiesOf, used);
  if (together) return together;
  const needed = chunks(used, nvars).flatMap((flags, system) => (flags.includes(true) ? system : []));
  const solutions = space.field('excesses', needed.length * nvars, ON_FACES);
  return chunks(used, nvars).flatMap((_, system) => {
    if (!needed.includes(system)) return kernel.zeros();
    const faces = new FaceBuilder(space, 'compact characteristic interpolation', kernel.axis);
    const eigensystem = eigensystemOf(faces) as Value;
    const rows = rowsOf(faces, (on) => [quantitiesOf(on)[system >> 1]], eigensystem);
    const own = chunks(rows, nvars)[system % 2];
    if (own.every(({ right }) => isZero(right))) return kernel.zeros();
    const solution = componentsOf(solutions, needed.indexOf(system) * nvars, nvars);
    kernel.requires(faces.solveBlocks(eigensystem, own, solution));
    return kernel.read(solution);
  });
}

/** A compact scheme solves only for the values that `formula` uses, if that is given. The others come out wrong. */
export function interpolate(
  kernel: KernelBuilder,
  quantitiesOf: QuantitiesOf,
  formula: (probe: KernelBuilder, atFace: AtFace) => State = (_, atFace) => atFace.flat(2),
): AtFace {
  const { space, axis } = kernel;
  const { nvars, characteristic } = space.setup;
  const quantities = quantitiesOf(kernel);
  if (!space.setup.interpolation.compact) return interpolateExplicitly(kernel, quantities);
  const byQuantity = (values: State): AtFace => chunks(chunks(values, nvars), 2);
  const used = inputsUsed(space, axis, 2 * nvars * quantities.length, (probe, inputs) =>
    formula(probe, byQuantity(inputs)),
  );
  const excesses = byQuantity((characteristic ? solveBlocks : solveComponents)(kernel, quantitiesOf, used));
  return quantities.map((quantity, i) => faceValues(kernel, quantity, excesses[i]));
}
