/** The scales against which the errors and changes of a state's variables are judged. */
import { type StateRange, sizesOf } from '../../setup/range.js';
import type { Setup } from '../../setup/setup.js';

/** A scale is at least these parts of the variable's own size, or the speed of a fluid's waves, and of what the other variables can make of it. */
const [LEAST_VARIATION, LEAST_SIZE] = [1e-6, 1e-9];

/** A state that is smaller, such as the far tail of a pulse, counts as zero. Its squares would underflow. */
const AS_ZERO = 1e-100;

export interface SeenRange extends StateRange {
  /** How large the other variables can make each, and so their rounding too. Only additive steps measure that. */
  readonly induced?: readonly number[];
}

export const joined = (a: SeenRange, b: SeenRange): SeenRange => ({
  lows: a.lows.map((low, v) => Math.min(low, b.lows[v])),
  highs: a.highs.map((high, v) => Math.max(high, b.highs[v])),
  induced: b.induced?.map((size, v) => Math.max(size, a.induced?.[v] ?? 0)) ?? a.induced,
});

export const hasVaried = ({ lows, highs }: SeenRange, v: number): boolean =>
  highs[v] - lows[v] > LEAST_VARIATION * Math.abs(highs[v]);

/** What rounding leaves: of the size that the other variables induce in a variable, and of a variable's size in its variation. */
export interface RoundingNoise {
  readonly size: number;
  readonly variation: number;
}

export const vectorOf = (variable: string): string => variable.replace(/_[xyz]$/, '');

/** Gives each component of a vector the greatest of the components' values. */
export function byVector(vectors: readonly string[], values: readonly number[]): number[] {
  return vectors.map((name) => Math.max(...values.filter((_, v) => vectors[v] === name)));
}

export interface Scales {
  readonly scales: readonly number[];
  /** The same, but in a gas or water, no more of the other variables than goes with the scale of the momentum in a wave. */
  readonly acoustic: readonly number[];
  /** The same, but in a gas, all of the density and the energy, since friction warms a closed flow for ever. */
  readonly settling: readonly number[];
}

/**
 * A variable's scale is how much it has varied, so a faint change counts as much on a background as without one. The
 * components of a vector share a scale. A variable that has only been zero counts as large as the others can make it.
 */
export function scalesOf(
  { physics, grid, nvars, unit }: Setup,
  { lows, highs, induced }: SeenRange,
  noise: RoundingNoise = { size: 0, variation: 0 },
): Scales {
  const vectors = physics.variables.map(vectorOf);
  const sizes = byVector(vectors, sizesOf({ lows, highs }));
  const widths = highs.map((high, v) => high - lows[v]);
  const variations = byVector(vectors, widths).map((width, v) =>
    Math.min(sizes[v], Math.max(width, sizes[v] * Math.max(LEAST_VARIATION, noise.variation))),
  );
  const gas = ['density', ...grid.axes.map(() => 'momentum'), 'energy'];
  const isGas = vectors.slice(0, nvars - (physics.scalars?.length ?? 0)).join() === gas.join();
  if (!isGas && !(physics.dries && sizes[0] > 0)) {
    const largest = Math.max(...sizes) > AS_ZERO * unit ? Math.max(...sizes) : unit;
    // NUMA's variables are departures from an atmosphere, whose rounding can reach any of them.
    const fromOthers = induced
      ? byVector(vectors, induced)
      : sizes.map(() => (physics.soundShaders ? largest : 0));
    const scales = variations.map((one, v) =>
      one === 0 ? fromOthers[v] || largest : Math.max(one, fromOthers[v] * Math.max(LEAST_SIZE, noise.size)),
    );
    return { scales, acoustic: scales, settling: scales };
  }
  const impedance = isGas
    ? Math.sqrt(sizes[0] * sizes[1 + grid.ndims])
    : sizes[0] * Math.sqrt(Number(physics.constants?.GRAVITY) * sizes[0]);
  const mach = Math.max(variations[1] / impedance, LEAST_VARIATION, Math.min(1, noise.variation));
  const isMomentum = (v: number): boolean => vectors[v] === vectors[1];
  const acoustic = sizes.map((size, v) =>
    isMomentum(v) ? mach * impedance : Math.min(1, mach) * (size || sizes[0]),
  );
  // Over a bed, the depth varies without any wave.
  const scales = acoustic.map((scale, v) =>
    v === 0 && physics.outputs?.topography ? scale : Math.max(scale, variations[v]),
  );
  const settling = sizes.map((size, v) =>
    isGas && !isMomentum(v) ? size || sizes[0] : Math.max(acoustic[v], variations[v]),
  );
  return { scales, acoustic, settling };
}
