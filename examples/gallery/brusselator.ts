// Turing's stripes in the Brusselator (Prigogine and Lefever, 1968). The inhibitor diffuses too fast for explicit steps.
import { defineCase, wgsl } from 'shockline';

export default defineCase({ a: 4.5, b: 7.5, diffusivity: 8 }, ({ a, b, diffusivity }) => ({
  variables: ['activator', 'inhibitor'],
  wgsl: wgsl`
    fn laplacian_of(cell: Cell) -> State {
      return State(cell.u[0], ${diffusivity} * cell.u[1]);
    }

    fn source(cell: Cell) -> State {
      let made = cell.u[0] * (cell.u[0] * cell.u[1] - ${b});
      return State(${a} - cell.u[0] + made, -made);
    }`,
  domain: [
    [0, 30],
    [0, 30],
  ],
  cells: 128,
  initial: (x, y) => [
    a + Math.exp(-((x - 15) ** 2) - (y - 14) ** 2) + Math.exp(-((x - 12) ** 2) - (y - 17) ** 2),
    b / a,
  ],
  implicit: 'all',
  tolerance: 1e-3,
  end: 60,
}));
