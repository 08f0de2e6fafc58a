// A scalar law in a plane, whose flux is not convex (Kurganov, Petrova and Popov, 2007).
import { defineCase, wgsl } from 'shockline';

export default defineCase({
  wgsl: wgsl`
    fn flux(cell: Cell, axis: u32) -> State {
      return State(select(cos(cell.u[0]), sin(cell.u[0]), axis == 0u));
    }

    fn wave_speed(cell: Cell, axis: u32) -> real {
      return 1.0;
    }`,
  domain: [
    [-2, 2],
    [-2.5, 1.5],
  ],
  cells: 200,
  initial: (x, y) => (Math.hypot(x, y) < 1 ? 3.5 : 0.25) * Math.PI,
  boundaries: 'extrapolate',
  scheme: 'sd3',
  end: 1,
});
