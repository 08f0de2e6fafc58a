// A bubble of any warmth and size rises, for "shockline rom". The model learns the warmth alone.
import { defineCase, type RomPlan } from 'shockline';

const [R, g, Pref, Tref] = [287.058, 9.8, 1e5, 300];
const densityAt = (z: number) => (Pref / (R * Tref)) * (1 - (g * z) / (3.5 * R * Tref)) ** 2.5;

export default defineCase({ warming: 0.55, radius: 155 }, ({ warming, radius }) => ({
  model: 'numa2d',
  domain: [
    [0, 1000],
    [0, 1000],
  ],
  cells: 50,
  initial(x, z) {
    const distance = Math.min(Math.hypot(x - 500, z - 350) / radius, 1);
    const excess = (warming * (1 + Math.cos(Math.PI * distance))) / 2;
    return [(-densityAt(z) * excess) / (Tref + excess), 0, 0, 0];
  },
  boundaries: 'numa-nfbc',
  physics: { R, g, Pref, Tref },
  cfl: 1.3,
  end: 300,
}));

export const rom: RomPlan = {
  parameters: { warming: [0.5, 0.6], radius: [150, 160] },
  observables: { warmth: (u, _, z) => (u[3] - Tref * u[0]) / (densityAt(z) + u[0]) },
};
