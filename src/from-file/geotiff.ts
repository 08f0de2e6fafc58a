/** GeoTIFF (OGC 19-008r4), with the tags that GDAL adds. The library decodes the pixels. */

import type { GeoTIFF, GeoTIFFImage } from 'geotiff';
import { times } from '../arrays.js';
import { Fault, ShocklineError } from '../errors.js';
import { checkRaster, checkUnused, type DataSource, type Request } from '../formats/data/source.js';
import { centresOf, tileOf } from '../formats/data/tiles.js';
import type { InputFile } from '../formats/input-file.js';
import { magicOf } from '../formats/input-file.js';
import { isDownward } from '../formats/netcdf/dataset.js';
import { textAt } from '../node/files.js';

const AXES = ['x', 'y'];
/** TIFF and BigTIFF, in both byte orders. */
const MAGICS = ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'];
const [PIXEL_IS_POINT, FULL_SIZE_MASK, LERC, REAL] = [2, 4, 34887, 3];
/** The values of PhotometricInterpretation for RGB, CMYK, YCbCr and CIELab. */
const COLOURS = [2, 5, 6, 8];
/** The vertical reference systems of EPSG whose axis points down. */
const DEPTH_SYSTEMS = [
  5336, 5612, 5614, 5706, 5715, 5734, 5739, 5789, 5831, 5861, 5862, 5863, 5864, 5865, 5866, 5867, 5873, 6357,
  6358, 6359, 7976, 8051, 8053, 8358, 9287, 9288, 9672,
];
const REWRITE = 'Rewrite it with "gdal_translate -ot Float64 OLD.tif NEW.tif".';

export const isTiff = (file: InputFile): boolean => MAGICS.includes(magicOf(file));

/** The coordinates of the centres of the pixels. */
function coordinatesOf(image: GeoTIFFImage, request: Request): Float64Array[] {
  const { fileDirectory: tags } = image;
  const size = [image.getWidth(), image.getHeight()];
  const [matrix, tie] = [tags.getValue('ModelTransformation'), tags.getValue('ModelTiepoint')];
  const scale = tags.getValue('ModelPixelScale');
  if (!matrix && !tie) {
    if (request.domain) return request.domain.map((range, axis) => centresOf(range, size[axis]));
    const remedy = 'Give the range of its columns and of its rows, as in { domain: [[0, 200], [100, 0]] }.';
    throw new Fault(`has no coordinates. ${remedy} Or does a .tfw file have them? ${REWRITE}`);
  }
  checkUnused('a file with coordinates', request, ['domain']);
  const [x0, dx, y0, dy] =
    tie && scale
      ? [tie[3] - tie[0] * scale[0], scale[0], tie[4] + tie[1] * scale[1], -scale[1]]
      : [3, 0, 7, 5].map((place) => matrix?.[place] ?? Number.NaN);
  // A turn that moves no pixel by a millionth of its size is rounding.
  const isTurned =
    matrix && Math.abs((matrix[1] * size[1]) / dx) + Math.abs((matrix[4] * size[0]) / dy) > 1e-6;
  if (isTurned || !(dx && dy))
    throw new Fault(
      'its grid is rotated or warped. Resample it with "gdalwarp -r bilinear OLD.tif NEW.tif".',
    );
  if (scale && dy > 0)
    throw new Fault(
      `its pixels have a negative height, so programs differ on where its north is. ${REWRITE}`,
    );
  const shift = image.getGeoKeys()?.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  return [
    new Float64Array(size[0]).map((_, i) => x0 + (i + shift) * dx),
    new Float64Array(size[1]).map((_, j) => y0 + (j + shift) * dy),
  ];
}

/** Refuses the files for which the library would give wrong numbers. */
async function checkPixels(file: InputFile, image: GeoTIFFImage): Promise<void> {
  const { fileDirectory: tags, littleEndian } = image;
  if (COLOURS.includes(tags.getValue('PhotometricInterpretation') ?? 1))
    throw new Fault('is a picture in colours. Use the file of values that it was drawn from.');
  const block = image.isTiled ? 'Tile' : 'Strip';
  const starts = Array.from((await tags.loadValue(`${block}Offsets`)) ?? [], Number);
  const lengths = Array.from((await tags.loadValue(`${block}ByteCounts`)) ?? [], Number);
  if (lengths.length === 0 || lengths.some((length, i) => starts[i] + length > file.bytes))
    throw new Fault(`ends after ${file.bytes} bytes, in the middle of its data. Is it cut short?`);
  const beside = textAt(`${file.name}.aux.xml`) ?? '';
  const features = {
    'its scale or its mark for no data in an .aux.xml file':
      /<(Scale|Offset)>/.test(beside) || (beside.includes('<NoDataValue') && image.getGDALNoData() === null),
    'a predictor in big-endian byte order': !littleEndian && ((await tags.loadValue('Predictor')) ?? 1) > 1,
    'LERC compression of reals': tags.getValue('Compression') === LERC && image.getSampleFormat() === REAL,
    'blocks that are left out': lengths.includes(0) && (!littleEndian || Number.isNaN(image.getGDALNoData())),
  };
  for (const [feature, isUsed] of Object.entries(features))
    if (isUsed) throw new Fault(`has ${feature}, which is not supported. ${REWRITE}`);
}

/** The name of a band, and how its numbers are packed. With a vertical reference system, GDAL packs by the scale of z. */
async function bandOf(
  image: GeoTIFFImage,
  band: number,
): Promise<{ name: string; isDown: boolean; unpack(value: number): number }> {
  const { fileDirectory: tags } = image;
  const metadata = (await image.getGDALMetadata(band)) ?? {};
  const vertical = image.getGeoKeys()?.VerticalCSTypeGeoKey;
  const [tie, dz] = [tags.getValue('ModelTiepoint'), tags.getValue('ModelPixelScale')?.[2]];
  const [zScale, zOffset] = vertical && tie && dz ? [dz, tie[5] - tie[2] * dz] : [1, 0];
  const [scale, offset] = [Number(metadata.SCALE ?? zScale), Number(metadata.OFFSET ?? zOffset)];
  const declared = image.getGDALNoData() ?? Number.NaN;
  const mark =
    image.getSampleFormat() === REAL && image.getBitsPerSample() === 32 ? Math.fround(declared) : declared;
  return {
    name: String(metadata.DESCRIPTION ?? `band${band + 1}`),
    isDown: isDownward(metadata) || DEPTH_SYSTEMS.includes(vertical),
    unpack: (value) => (value === mark ? Number.NaN : value * scale + offset),
  };
}

async function sourceOf(file: InputFile, tiff: GeoTIFF, request: Request): Promise<DataSource> {
  const images = await Promise.all(times(await tiff.getImageCount(), (i) => tiff.getImage(i)));
  const [image] = images;
  const kinds = images.map(({ fileDirectory }) => fileDirectory.getValue('NewSubfileType') ?? 0);
  if (kinds.slice(1).some((kind) => kind % 2 === 0 && kind !== FULL_SIZE_MASK))
    throw new Fault('holds several images. Save the one that you need by itself.');
  await checkPixels(file, image);
  const tile = tileOf(AXES, coordinatesOf(image, request), request.tile);
  const { start, size } = tile.box;
  const window = [...start, ...start.map((first, axis) => first + size[axis])];
  const rasters = [...(await image.readRasters({ window }))];
  const hasAlpha = rasters.length > 1 && image.fileDirectory.getValue('ExtraSamples')?.at(-1);
  const mask = hasAlpha
    ? rasters.pop()
    : (await images[kinds.indexOf(FULL_SIZE_MASK)]?.readRasters({ window }))?.[0];
  const bands = await Promise.all(rasters.map((_, band) => bandOf(image, band)));
  const names = bands.map(({ name }, band) =>
    bands.some((other, k) => k !== band && other.name === name) ? `band${band + 1}` : name,
  );
  function read(name: string): Float64Array {
    const band = names.indexOf(name);
    const values = new Float64Array(rasters[band]).map((value, i) =>
      mask?.[i] === 0 ? Number.NaN : bands[band].unpack(value),
    );
    return tile.take(() => values, [0, 1]);
  }
  const downward = names.filter((_, band) => bands[band].isDown);
  return { ...tile, names, downward, read };
}

export async function geoTiffSource(file: InputFile, request: Request): Promise<DataSource> {
  checkRaster('a GeoTIFF', { ...request, domain: undefined });
  const { fromFile } = await import('geotiff');
  let tiff: GeoTIFF | undefined;
  try {
    tiff = await fromFile(file.name);
    return await sourceOf(file, tiff, request);
  } catch (error) {
    if (error instanceof Fault) throw error;
    const cause = String((error as Error)?.message ?? error).replace(/\.$/, '');
    throw new ShocklineError(
      `cannot read ${file.name} as GeoTIFF: ${cause}. Is it damaged or cut short? ${REWRITE}`,
    );
  } finally {
    await tiff?.close();
  }
}
