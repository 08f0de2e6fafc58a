// Two beams of electrons are unstable, and wind up in phase space. The second axis is the velocity.
import { defineCase } from 'shockline';

export default defineCase({ speed: 2.4 }, ({ speed }) => {
  const beam = (v: number) => Math.exp((-v * v) / 2) / Math.sqrt(8 * Math.PI);
  return {
    model: 'vlasov',
    domain: [
      [0, 10 * Math.PI],
      [-8, 8],
    ],
    cells: [128, 128],
    initial: (x, v) => (1 + 0.01 * Math.cos(x / 5)) * (beam(v - speed) + beam(v + speed)),
    boundaries: { x: 'periodic', y: { type: 'dirichlet', values: 0 } },
    physics: { self_consistent_electric_field: true },
    end: 30,
  };
});
