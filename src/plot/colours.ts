/** Colour maps, and pictures in which each pixel shows a number. */
import {
  interpolateGreys,
  interpolateInferno,
  interpolateRdBu,
  interpolateTurbo,
  interpolateViridis,
} from 'd3-scale-chromatic';
import { encode } from 'fast-png';
import { times } from '../arrays.js';

/** Below `dark`, a map is too dark for a black line. Where it `hasWhite`, a white blank would pass for a value. */
export const COLOUR_MAPS = {
  viridis: { at: interpolateViridis, dark: 0.35, hasWhite: false },
  inferno: { at: interpolateInferno, dark: 0.4, hasWhite: false },
  turbo: { at: interpolateTurbo, dark: 0.08, hasWhite: false },
  'blue-red': { at: (fraction: number) => interpolateRdBu(1 - fraction), dark: -Infinity, hasWhite: true },
  grey: { at: (fraction: number) => interpolateGreys(1 - fraction), dark: 0.4, hasWhite: true },
};

export type ColourMap = keyof typeof COLOUR_MAPS;

const LEVELS = 256;
const PIECE = 4096;
const WHITE = [255, 255, 255];
const PINK = [255, 140, 255];

/** d3 writes a colour as `#rrggbb` or as `rgb(r, g, b)`. */
function channels(colour: string): number[] {
  return colour.startsWith('#')
    ? (colour.match(/\w\w/g) as string[]).map((pair) => Number.parseInt(pair, 16))
    : (colour.match(/\d+/g) as string[]).map(Number);
}

/**
 * A PNG as a data address. The pixel in a column and a row shows the fraction at the sum of their offsets: a place in the
 * colour map, from 0 to 1. NaN gets a colour that the map does not have.
 */
export function colourImage(
  columns: readonly number[],
  rows: readonly number[],
  map: ColourMap,
  fractions: Float64Array,
): string {
  const palette = times(LEVELS, (level) => channels(COLOUR_MAPS[map].at(level / (LEVELS - 1))));
  const blank = COLOUR_MAPS[map].hasWhite ? PINK : WHITE;
  const [width, height] = [columns.length, rows.length];
  const data = new Uint8Array(3 * width * height);
  for (const [j, row] of rows.entries()) {
    const start = 3 * width * j;
    if (row === rows[j - 1]) data.copyWithin(start, start - 3 * width, start);
    else
      for (let i = 0; i < width; i++) {
        const fraction = Math.max(0, Math.min(fractions[row + columns[i]], 1));
        const colour = Number.isNaN(fraction) ? blank : palette[Math.round(fraction * (LEVELS - 1))];
        for (let k = 0; k < 3; k++) data[start + 3 * i + k] = colour[k];
      }
  }
  const bytes = encode({ width, height, data, channels: 3 });
  const pieces = times(Math.ceil(bytes.length / PIECE), (i) => bytes.subarray(i * PIECE, (i + 1) * PIECE));
  return `data:image/png;base64,${btoa(pieces.map((piece) => String.fromCharCode(...piece)).join(''))}`;
}
