/**
 * The exponential of a stationary Gaussian field, made by FFT from its spectrum. A grid gets the Fourier modes that it
 * resolves. They are drawn from the longest down, so a finer grid has the modes of a coarser one, and adds others.
 */
import FFT from 'fft.js';
import { denseStrides, dot, forEachIndex, product } from '../../arrays.js';
import { blame } from '../../errors.js';
import { acceptNumber, flag, namesOf, oneOf, strictOptions } from '../../input/options.js';
import { MAX_NUMBERS } from '../../mesh/grid-array.js';
import { Random, type Stream } from '../../numerics/random.js';
import { FIELD_OPTIONS, type FieldOptions, type RandomField } from './karhunen-loeve.js';

/** The Fourier transform of each correlation at unit length, by the squared wavenumber and the number of axes. */
const SPECTRA = {
  exponential: (squared: number, ndims: number): number =>
    [2, 2 * Math.PI, 8 * Math.PI, 12 * Math.PI ** 2][ndims - 1] * (1 + squared) ** (-(ndims + 1) / 2),
  gaussian: (squared: number, ndims: number): number => (2 * Math.PI) ** (ndims / 2) * Math.exp(-squared / 2),
};

const OPTIONS = {
  ...FIELD_OPTIONS,
  correlation: oneOf(namesOf(SPECTRA), 'exponential'),
  periodic: flag(false),
};

/** Unless it is to be periodic, the field is made on a box that is longer by this many correlation lengths. */
const MARGIN = 5;

const powerOfTwo = (least: number): number => 2 ** Math.ceil(Math.log2(least));

/** Complex amplitudes, with a phase that puts the points at the centres of cells. `periods` counts correlation lengths. */
function amplitudes(
  stream: Stream,
  size: readonly number[],
  periods: readonly number[],
  spectrum: (squared: number) => number,
): Float64Array {
  const [all, strides] = [new Float64Array(2 * product(size)), denseStrides(size)];
  let inner = size.map(() => 0);
  for (let coarsening = Math.max(...size); coarsening >= 1; coarsening /= 2) {
    const box = size.map((count) => Math.max(1, count / coarsening));
    forEachIndex(box, (index) => {
      const mode = index.map((i, axis) => i - (box[axis] >> 1));
      if (mode.every((k, axis) => -inner[axis] <= 2 * k && 2 * k < inner[axis])) return;
      const wavenumbers = mode.map((k, axis) => (2 * Math.PI * k) / periods[axis]);
      const scale = Math.sqrt(spectrum(dot(wavenumbers, wavenumbers)) / product(periods));
      const phase = mode.reduce((total, k, axis) => total + (Math.PI * k) / size[axis], 0);
      const [a, b] = [scale * stream.normal(), scale * stream.normal()];
      const wrapped = mode.map((k, axis) => (k + size[axis]) % size[axis]);
      const at = 2 * dot(strides, wrapped);
      all[at] = a * Math.cos(phase) - b * Math.sin(phase);
      all[at + 1] = a * Math.sin(phase) + b * Math.cos(phase);
    });
    inner = box;
  }
  return all;
}

/** The sum of the modes at each point, as complex numbers: an inverse FFT, in place and without its scaling. */
function summed(modes: Float64Array, size: readonly number[]): Float64Array {
  const strides = denseStrides(size);
  size.forEach((count, axis) => {
    const fft = new FFT(count);
    const [line, result] = [new Float64Array(2 * count), new Float64Array(2 * count)];
    forEachIndex(size.with(axis, 1), (index) => {
      const first = dot(strides, index);
      const placeOf = (i: number): number => 2 * (first + (i >> 1) * strides[axis]) + (i & 1);
      for (let i = 0; i < line.length; i++) line[i] = modes[placeOf(i)];
      fft.inverseTransform(result, line);
      for (let i = 0; i < line.length; i++) modes[placeOf(i)] = count * result[i];
    });
  });
  return modes;
}

/** The real part between the points of a periodic box, by linear interpolation along the axes up to `axis`. */
function between(
  values: Float64Array,
  size: readonly number[],
  place: readonly number[],
  axis: number,
  row: number,
): number {
  if (axis < 0) return values[2 * row];
  const below = Math.floor(place[axis]);
  const at = (i: number): number =>
    between(values, size, place, axis - 1, row * size[axis] + (i & (size[axis] - 1)));
  const fraction = place[axis] - below;
  return (1 - fraction) * at(below) + fraction * at(below + 1);
}

/** `mean` and `deviation` are those of the field's logarithm. */
export function logNormalField(
  options: FieldOptions & { readonly correlation?: keyof typeof SPECTRA; readonly periodic?: boolean },
): RandomField {
  const settings = strictOptions(OPTIONS, 'logNormalField', options);
  const { mean, deviation, length, correlation, periodic } = settings;
  return new Random<RandomField['central']>(
    () => Math.exp(mean),
    (stream, { domain, cells }) => {
      const widths = domain.map(([from, to]) => to - from);
      const paddings = widths.map((width) => (periodic ? 1 : powerOfTwo(1 + (MARGIN * length) / width)));
      const size = cells.map((count, axis) => powerOfTwo(count) * paddings[axis]);
      blame('logNormalField', () =>
        acceptNumber(product(size), 'the number of its Fourier modes', { most: MAX_NUMBERS / 8 }),
      );
      const periods = widths.map((width, axis) => (width * paddings[axis]) / length);
      const spectrum = (squared: number): number => SPECTRA[correlation](squared, size.length);
      const values = summed(amplitudes(stream, size, periods, spectrum), size);
      return (...x) => {
        const place = size.map(
          (count, axis) => ((x[axis] - domain[axis][0]) * count) / (periods[axis] * length) - 0.5,
        );
        return Math.exp(mean + deviation * between(values, size, place, size.length - 1, 0));
      };
    },
  );
}
