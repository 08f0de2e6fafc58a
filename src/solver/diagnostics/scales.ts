/** The scales against which the errors and changes of a state's variables are judged. */
import type { Setup } from '../../setup/setup.js';

/** A variable counts as at least this part of the largest, and a gas's momentum as at least this Mach number. */
const [LEAST_SIZE, LEAST_MACH] = [1e-9, 1e-4];

/** The name of each variable, without its axis. */
const vectorsOf = ({ physics }: Setup): string[] =>
  physics.variables.map((name) => name.replace(/_[xyz]$/, ''));

/** For a gas with these sizes of its variables: about its density times its speed of sound. */
export function impedanceOf(setup: Setup, sizes: readonly number[]): number | undefined {
  const isGas =
    vectorsOf(setup).join() === ['density', ...setup.grid.axes.map(() => 'momentum'), 'energy'].join();
  return isGas ? Math.sqrt(sizes[0] * sizes[setup.nvars - 1]) : undefined;
}

/**
 * From the largest size of each variable. The components of a vector share one, and one that is nearly zero everywhere
 * gets a floor. `noise` can raise the floors: that of any variable, and that of the Mach number. Nothing is known of a
 * variable that has only been zero, so it counts as large as any.
 */
export function scalesOf(setup: Setup, sizes: readonly number[], noise = { size: 0, mach: 0 }): number[] {
  const [vectors, impedance] = [vectorsOf(setup), impedanceOf(setup, sizes)];
  const largest = Math.max(...sizes) || setup.unit;
  return vectors.map((name) => {
    const size = Math.max(...sizes.filter((_, v) => vectors[v] === name));
    if (impedance === undefined)
      return size === 0 ? largest : Math.max(size, largest * Math.max(LEAST_SIZE, noise.size));
    return Math.max(size, name === 'momentum' ? impedance * Math.max(LEAST_MACH, noise.mach) : 0);
  });
}
