/** Turns figures into the bytes of picture files. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import gifenc from 'gifenc';
import { type Figure, FONT, figureOf } from '../plot/figure.js';
import { type Described, sectionsOf } from '../plot/section.js';
import { writeAtomically } from './files.js';

const GIF_COLOURS = 256;

const packaged = (path: string): Uint8Array<ArrayBuffer> =>
  readFileSync(createRequire(import.meta.url).resolve(path));

/** The font comes with the package, so that pictures have labels on a machine without any. */
let font: Promise<Uint8Array> | undefined;

type Image = ReturnType<InstanceType<typeof Resvg>['render']>;

async function rendered<T>({ svg }: Figure, take: (image: Image) => T): Promise<T> {
  font ??= initWasm(packaged('@resvg/resvg-wasm/index_bg.wasm')).then(() =>
    packaged('dejavu-fonts-ttf/ttf/DejaVuSans.ttf'),
  );
  const options = { font: { fontBuffers: [await font], defaultFontFamily: FONT } };
  const renderer = new Resvg(svg, options);
  const image = renderer.render();
  try {
    return take(image);
  } finally {
    image.free();
    renderer.free();
  }
}

export function png(figure: Figure): Promise<Uint8Array> {
  return rendered(figure, (image) => image.asPng());
}

export async function gif(figures: Iterable<Figure>, framesPerSecond: number): Promise<Uint8Array> {
  const encoder = gifenc.GIFEncoder();
  const delay = 1000 / framesPerSecond;
  for (const figure of figures) {
    const pixels = await rendered(figure, (image) => image.pixels);
    const palette = gifenc.quantize(pixels, GIF_COLOURS);
    encoder.writeFrame(gifenc.applyPalette(pixels, palette), figure.width, figure.height, { palette, delay });
  }
  encoder.finish();
  return encoder.bytes();
}

/** What `plot_solution` draws. */
export async function plotSolution(path: string, data: Described, time: number): Promise<void> {
  writeAtomically(path, [await png(figureOf(sectionsOf(data), { time }))]);
}
