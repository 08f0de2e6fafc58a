// A detonation runs into a gas that burns in one step, by Arrhenius's law. Behind the shock it burns far faster than waves cross a cell.
import { defineCase, wgsl } from 'shockline';

export default defineCase({ heat: 25, activation: 25, rate: 2e5 }, ({ heat, activation, rate }) => ({
  variables: ['density', 'momentum', 'energy', 'fuel'],
  wgsl: wgsl`
    fn pressure(u: State) -> real {
      return 0.4 * (u[2] - 0.5 * u[1] * u[1] / u[0] - ${heat} * u[3]);
    }

    fn flux(cell: Cell, axis: u32) -> State {
      let velocity = cell.u[1] / cell.u[0];
      return plus(scaled(velocity, cell.u), scaled(pressure(cell.u), State(0.0, 1.0, velocity, 0.0)));
    }

    fn wave_speed(cell: Cell, axis: u32) -> real {
      return abs(cell.u[1] / cell.u[0]) + sqrt(1.4 * pressure(cell.u) / cell.u[0]);
    }

    fn source(cell: Cell) -> State {
      let temperature = pressure(cell.u) / cell.u[0];
      return State(0.0, 0.0, 0.0, -${rate} * exp(-${activation} / temperature) * cell.u[3]);
    }`,
  domain: [[0, 1]],
  cells: 1000,
  initial: (x) => (x < 0.1 ? [1.68, 4.82, 60.7, 0] : [1, 0, 2.5 + heat, 1]),
  boundaries: 'extrapolate',
  implicit: ['source'],
  end: 0.1,
}));
