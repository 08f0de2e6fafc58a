// A warm bubble rises in a neutral atmosphere (Giraldo and Restelli, 2008).
import { defineCase } from 'shockline';

const [R, g, Pref, Tref] = [287.058, 9.8, 1e5, 300];

export default defineCase({ warming: 0.5 }, ({ warming }) => ({
  model: 'numa2d',
  domain: [
    [0, 1000],
    [0, 1000],
  ],
  cells: 50,
  // The variables are departures from the atmosphere at rest. At equal pressure, warmer air is thinner.
  initial(x, z) {
    const distance = Math.min(Math.hypot(x - 500, z - 350) / 250, 1);
    const excess = (warming * (1 + Math.cos(Math.PI * distance))) / 2;
    const density = (Pref / (R * Tref)) * (1 - (g * z) / (3.5 * R * Tref)) ** 2.5;
    return [(-density * excess) / (Tref + excess), 0, 0, 0];
  },
  boundaries: 'numa-nfbc',
  physics: { R, g, Pref, Tref },
  cfl: 1.3,
  end: 500,
}));
