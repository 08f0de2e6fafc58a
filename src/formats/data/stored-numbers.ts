/** Reads binary numbers of any real type and byte order. The types have NumPy's names, such as `f8` or `i2`. */
import { Fault } from '../../errors.js';
import type { InputFile } from '../input-file.js';

/** Gives nothing for bytes that are no number of its type. */
type Decode = (view: DataView, at: number, isLittle: boolean) => number | undefined;

const CHUNK_NUMBERS = 1 << 20;

/** IEEE 754's binary16. */
const half: Decode = (view, at, isLittle) => {
  const bits = view.getUint16(at, isLittle);
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? 1 + fraction : 2 * fraction) * 2 ** (exponent - 15);
};

/** The `long double` of x86: 64 bits of significand, then the sign and the exponent, then padding. */
const extended: Decode = (view, at, isLittle) => {
  const word = (byte: number): number => view.getUint16(at + (isLittle ? byte : 14 - byte), isLittle);
  const significand = Number(view.getBigUint64(at + (isLittle ? 0 : 8), isLittle)) / 2 ** 63;
  const [sign, exponent] = [word(8) >> 15 ? -1 : 1, word(8) & 0x7fff];
  if (exponent > 0) return significand >= 1 ? sign * significand * 2 ** (exponent - 16383) : undefined;
  // Other processors give binary128 the same name. It has its exponent where the padding would be.
  const isBinary128 = significand > 0 || Math.abs((word(14) & 0x7fff) - 16383) < 1024;
  return isBinary128 ? undefined : 0;
};

const DECODERS: Readonly<Record<string, Decode>> = {
  b1: (view, at) => view.getUint8(at),
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, isLittle) => view.getUint16(at, isLittle),
  i2: (view, at, isLittle) => view.getInt16(at, isLittle),
  u4: (view, at, isLittle) => view.getUint32(at, isLittle),
  i4: (view, at, isLittle) => view.getInt32(at, isLittle),
  u8: (view, at, isLittle) => Number(view.getBigUint64(at, isLittle)),
  i8: (view, at, isLittle) => Number(view.getBigInt64(at, isLittle)),
  f2: half,
  f4: (view, at, isLittle) => view.getFloat32(at, isLittle),
  f8: (view, at, isLittle) => view.getFloat64(at, isLittle),
  f16: extended,
};

export const isNumberType = (type: string): boolean => Object.hasOwn(DECODERS, type);

export const widthOf = (type: string): number => Number(type.slice(1));

/** Fills an array with the numbers from a position on. */
export function readNumbers(
  file: InputFile,
  position: number,
  type: string,
  isLittle: boolean,
  target: Float64Array,
): void {
  const [decode, width] = [DECODERS[type], widthOf(type)];
  for (let done = 0; done < target.length; ) {
    const bytes = new Uint8Array(width * Math.min(CHUNK_NUMBERS, target.length - done));
    file.read(bytes, position + width * done);
    const view = new DataView(bytes.buffer);
    for (let at = 0; at < bytes.length; at += width) {
      const value = decode(view, at, isLittle);
      if (value === undefined)
        throw new Fault('holds a "long double" that may not be that of x86. Save it as float64.');
      target[done++] = value;
    }
  }
}
