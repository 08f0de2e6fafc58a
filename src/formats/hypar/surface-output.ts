/** The values on an immersed body, as HyPar's Tecplot file. */

import type { Solution } from '../../api.js';
import { times } from '../../arrays.js';
import type { Pieces } from '../array-output.js';

const COLUMNS = [
  'X',
  'Y',
  'Z',
  'Surface_Pressure',
  'Surface_Temperature',
  'Normal_Grad_Surface_Pressure',
  'Normal_Grad_Surface_Temperature',
  'Shear_x',
  'Shear_y',
  'Shear_z',
  'Shear_magn',
];

export function* surfaceFile({ vertices, values }: NonNullable<Solution['surface']>): Pieces {
  const facets = vertices.length / 9;
  const width = values.length / facets;
  yield 'TITLE = "Surface data created by Shockline."\n';
  yield `VARIABLES = ${COLUMNS.map((name) => `"${name}"`).join(', ')}\n`;
  yield `ZONE N = ${3 * facets}, E = ${facets}, DATAPACKING = POINT, ZONETYPE = FETRIANGLE\n`;
  const line = (corner: number): string => {
    const point = vertices.subarray(3 * corner, 3 * corner + 3);
    const first = Math.floor(corner / 3) * width;
    const numbers = [...point, ...values.subarray(first, first + width)];
    return `${numbers.map((number) => number.toFixed(6)).join(' ')}\n`;
  };
  yield times(3 * facets, line).join('');
  yield times(facets, (i) => `${3 * i + 1} ${3 * i + 2} ${3 * i + 3}\n`).join('');
}
