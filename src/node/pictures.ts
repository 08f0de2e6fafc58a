/** Turns figures into the bytes of picture files. */

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import crc from 'crc-32';
import gifenc from 'gifenc';
import type { Described } from '../formats/described.js';
import { type Figure, figureOf } from '../plot/figure.js';
import { sectionOf, usualVariables } from '../plot/section.js';
import { FONT } from '../plot/text.js';
import { writeAtomically } from './files.js';

const GIF_COLOURS = 256;
const INCHES_PER_METRE = 1 / 0.0254;
/** The signature and the header chunk of a PNG. */
const PNG_HEAD = 33;

const packaged = (path: string): Uint8Array<ArrayBuffer> =>
  readFileSync(createRequire(import.meta.url).resolve(path));

/** The font comes with the package, so that pictures have labels on a machine without any. */
let font: Promise<Uint8Array> | undefined;

type Image = ReturnType<InstanceType<typeof Resvg>['render']>;

/** Vega is loaded only when there is something to draw. */
export async function svg(figure: Figure, unit?: 'pt' | 'px'): Promise<string> {
  return (await import('../plot/svg.js')).svgOf(figure, unit);
}

async function rendered<T>(figure: Figure, take: (image: Image) => T): Promise<T> {
  font ??= initWasm(packaged('@resvg/resvg-wasm/index_bg.wasm')).then(() =>
    packaged('dejavu-fonts-ttf/ttf/DejaVuSans.ttf'),
  );
  const options = { font: { fontBuffers: [await font], defaultFontFamily: FONT } };
  const renderer = new Resvg(await svg(figure, 'px'), options);
  const image = renderer.render();
  try {
    return take(image);
  } finally {
    image.free();
    renderer.free();
  }
}

/** The chunk `pHYs`, from which a document takes the picture's size on paper. */
function resolutionChunk(dpi: number): Uint8Array {
  const chunk = Buffer.alloc(21);
  chunk.writeUInt32BE(9);
  chunk.write('pHYs', 4);
  for (const offset of [8, 12]) chunk.writeUInt32BE(Math.round(dpi * INCHES_PER_METRE), offset);
  chunk.writeUInt8(1, 16);
  chunk.writeInt32BE(crc.buf(chunk.subarray(4, 17)), 17);
  return chunk;
}

export async function png(figure: Figure): Promise<Uint8Array> {
  const bytes = await rendered(figure, (image) => image.asPng());
  return Buffer.concat([bytes.subarray(0, PNG_HEAD), resolutionChunk(figure.dpi), bytes.subarray(PNG_HEAD)]);
}

export async function gif(figures: readonly Figure[], framesPerSecond: number): Promise<Uint8Array> {
  const encoder = gifenc.GIFEncoder();
  const delay = 1000 / framesPerSecond;
  const { inOneSize } = await import('../plot/svg.js');
  for (const figure of await inOneSize(figures))
    await rendered(figure, ({ pixels, width, height }) => {
      const palette = gifenc.quantize(pixels, GIF_COLOURS);
      encoder.writeFrame(gifenc.applyPalette(pixels, palette), width, height, { palette, delay });
    });
  encoder.finish();
  return encoder.bytes();
}

/** The picture of a solution that a run draws as it goes. */
export async function plotSolution(path: string, data: Described, time: number): Promise<void> {
  const sections = usualVariables(data, data.grid.length === 1).map((name) => sectionOf(data, name));
  writeAtomically(path, [await png(figureOf(sections, { time }))]);
}
