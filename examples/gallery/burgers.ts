// A sine wave steepens into a shock, with the third-order central scheme (Kurganov and Levy, 2000).
import { defineCase } from 'shockline';

export default defineCase({
  model: 'burgers',
  domain: [[0, 2 * Math.PI]],
  cells: 200,
  initial: (x) => 0.5 + Math.sin(x),
  scheme: 'sd3',
  end: 2,
});
