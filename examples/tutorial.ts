// A travelling wave of the viscous Burgers equation: the case that docs/tutorial.md builds.
import { defineCase, wgsl } from 'shockline';

export default defineCase({ viscosity: 0.01 }, ({ viscosity }) => {
  const wave = (t: number) => (x: number) => (1 - Math.tanh((x + 0.25 - t / 2) / (4 * viscosity))) / 2;
  return {
    variables: ['u'],
    wgsl: wgsl`
      fn flux(cell: Cell, axis: u32) -> State {
        return State(0.5 * cell.u[0] * cell.u[0]);
      }

      fn wave_speed(cell: Cell, axis: u32) -> real {
        return abs(cell.u[0]);
      }

      fn laplacian_of(cell: Cell) -> State {
        return scaled(${viscosity}, cell.u);
      }`,
    domain: [[-1, 1]],
    cells: 50,
    initial: wave(0),
    exact: wave,
    boundaries: { left: { type: 'dirichlet', values: 1 }, right: { type: 'dirichlet', values: 0 } },
    end: 1,
  };
});
