// Two shear layers roll up into vortices.
import { defineCase } from 'shockline';

export default defineCase({ thickness: 0.02 }, ({ thickness }) => ({
  model: 'navierstokes2d',
  domain: [
    [0, 1],
    [0, 1],
  ],
  cells: 128,
  initial(x, y) {
    const band = (Math.tanh((y - 0.25) / thickness) - Math.tanh((y - 0.75) / thickness)) / 2;
    return { density: 1 + band, velocity: [band - 0.5, 0.01 * Math.sin(4 * Math.PI * x)], pressure: 2.5 };
  },
  end: 1.6,
  outputs: 32,
}));
