// Two beams of electrons of any temperature and wavenumber, for "shockline rom".
import { defineCase, type RomPlan } from 'shockline';

export default defineCase({ T: 1, k: 1.1 }, ({ T, k }) => {
  const beam = (v: number) => Math.exp((-v * v) / (2 * T)) / Math.sqrt(2 * Math.PI * T);
  return {
    model: 'vlasov',
    domain: [
      [0, 2 * Math.PI],
      [-7, 7],
    ],
    cells: [64, 64],
    initial: (x, v) => 8 * (1 + 0.1 * Math.cos(k * x)) * (beam(v - 2) + beam(v + 2)),
    boundaries: { x: 'periodic', y: { type: 'dirichlet', values: 0 } },
    physics: { self_consistent_electric_field: true },
    end: 5,
  };
});

export const rom: RomPlan = { parameters: { T: [0.9, 1.1], k: [1, 1.2] }, runs: 16 };
