/** Stiff problems whose exact solutions are known. */
import { defineCase, wgsl } from '../dist/index.js';

const { cos, exp, PI, sin } = Math;
const SQUARE = Array(2).fill([0, 1]);

/** A fuel turns slowly into a radical, which turns at once into the product. The wind carries all three once round. */
export const reaction = defineCase({ fast: 1e5 }, ({ fast }) => {
  const exact = (t: number) => (x: number, y: number) => {
    const start = exp(4 * (cos(2 * PI * (x - t)) + cos(2 * PI * (y - t)) - 2));
    const fuel = start / (1 + start * t);
    const radical = fuel ** 2 / fast;
    return [fuel, radical, start - fuel - radical + start ** 2 / fast];
  };
  return {
    variables: ['fuel', 'radical', 'product'],
    wgsl: wgsl`
      fn flux(cell: Cell, axis: u32) -> State { return cell.u; }
      fn wave_speed(cell: Cell, axis: u32) -> real { return 1.0; }
      fn source(cell: Cell) -> State {
        let made = cell.u[0] * cell.u[0];
        return State(-made, made - ${fast} * cell.u[1], ${fast} * cell.u[1]);
      }`,
    domain: SQUARE,
    cells: 48,
    initial: exact(0),
    exact,
    end: 1,
    outputs: 1,
  };
});

/** Two modes of the heat equation decay on a fine grid, with second-order differences. */
export const diffusion = defineCase({
  wgsl: wgsl`fn laplacian_of(cell: Cell) -> State { return cell.u; }`,
  domain: SQUARE,
  cells: 512,
  boundaries: { type: 'dirichlet', values: [0] },
  initial: (x, y) => heat(0, x, y),
  exact: (t) => (x, y) => heat(t, x, y),
  end: 0.05,
  outputs: 1,
  solver: { par_space_scheme: '2' },
});

function heat(t: number, x: number, y: number): number {
  const mode = (m: number, n: number): number =>
    exp(-(m * m + n * n) * PI * PI * t) * sin(m * PI * x) * sin(n * PI * y);
  return mode(1, 1) + mode(2, 3);
}

/** An isentropic vortex drifts once round its box. Its swirl is about as fast as its drift. */
export const slowVortex = defineCase({ mach: 0.01 }, ({ mach }) => {
  const [gamma, speed] = [1.4, mach * Math.sqrt(1.4)];
  const exact = (t: number) => (x: number, y: number) => {
    const [dx, dy] = [((((x - speed * t) % 10) + 10) % 10) - 5, y - 5];
    const swirl = (speed / 2) * exp((1 - dx * dx - dy * dy) / 2);
    const density = (1 - ((gamma - 1) / (2 * gamma)) * swirl ** 2) ** (1 / (gamma - 1));
    return { density, velocity: [speed - swirl * dy, swirl * dx], pressure: density ** gamma };
  };
  return {
    model: 'navierstokes2d',
    domain: Array(2).fill([0, 10]),
    cells: 64,
    initial: exact(0),
    exact,
    scheme: 'upw5',
    end: 10 / speed,
    outputs: 1,
  };
});
