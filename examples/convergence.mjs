// The library: a sine wave goes once round a periodic grid, on finer and finer grids.
import { run } from 'shockline';

let previous;
for (const n of [20, 40, 80, 160]) {
  const x = Array.from({ length: n }, (_, i) => i / n);
  const wave = x.map((position) => Math.sin(2 * Math.PI * position));
  const { errors } = await run(
    {
      grid: [x],
      initial: wave,
      exact: wave,
      boundaries: ['low', 'high'].map((side) => ({ type: 'periodic', axis: 0, side })),
      solver: {
        model: 'linear-advection-diffusion-reaction',
        hyp_space_scheme: 'weno5',
        time_scheme: 'rk',
        time_scheme_type: '44',
        dt: 0.1 / n,
        n_iter: 10 * n,
      },
      physics: { advection: 1 },
    },
    { backend: 'cpu' },
  );
  const order = previous ? `, order ${Math.log2(previous / errors.l1).toFixed(1)}` : '';
  console.log(`${n} points: error ${errors.l1.toExponential(2)}${order}`);
  previous = errors.l1;
}
