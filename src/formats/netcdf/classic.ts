/**
 * NetCDF's classic formats, CDF-1, CDF-2 and CDF-5 (NetCDF User's Guide, "File Format Specifications").
 * Only the numbers that are asked for are read, so a file may have any size.
 */

import { product, roundedUp, sum } from '../../arrays.js';
import { Fault } from '../../errors.js';
import { fromRuns } from '../../mesh/grid-array.js';
import { Bytes } from '../bytes.js';
import { readNumbers, widthOf } from '../data/stored-numbers.js';
import type { InputFile } from '../input-file.js';
import type { Dataset, Variable } from './dataset.js';

const TEXT = 'S1';
/** By their codes, from 1. */
const TYPES = ['i1', TEXT, 'i2', 'i4', 'f4', 'f8', 'u1', 'u2', 'u4', 'i8', 'u8'];
const TAGS = { dimensions: 10, variables: 11, attributes: 12 };

type Annotated = Pick<Variable, 'attributes' | 'realAttributes'>;

interface Declaration extends Annotated {
  readonly name: string;
  readonly type: string;
  /** The fastest first. The unlimited dimension has the length 0. */
  readonly dimensions: readonly { name: string; length: number }[];
  readonly offset: number;
}

function headerOf(file: InputFile): Annotated & { records: number; entries: Declaration[] } {
  const bytes = new Bytes(file);
  const damaged = (): Error => new Fault('has a NetCDF header that is damaged or cut short.');
  const padded = (length: number): Uint8Array => {
    if (roundedUp(length, 4) > bytes.remaining) throw damaged();
    return bytes.take(roundedUp(length, 4)).subarray(0, length);
  };
  const integer = (width: number): number => padded(width).reduce((value, byte) => 256 * value + byte, 0);
  const version = padded(4)[3];
  const count = (): number => integer(version === 5 ? 8 : 4);
  const text = (): string => new TextDecoder().decode(padded(count())).replace(/\0.*/s, '');
  function known<T>(value: T | undefined): T {
    if (value === undefined) throw damaged();
    return value;
  }
  function repeated<T>(item: () => T): T[] {
    const items: T[] = [];
    for (let left = count(); left > 0; left--) items.push(item());
    return items;
  }
  function list<T>(tag: number, item: () => T): T[] {
    if (![tag, 0].includes(integer(4))) throw damaged();
    return repeated(item);
  }
  function numbers(type: string): number[] {
    const [length, position] = [count(), file.bytes - bytes.remaining];
    const values = new Float64Array(padded(length * widthOf(type)).length / widthOf(type));
    readNumbers(file, position, type, false, values);
    return [...values];
  }
  function attributes(): Annotated {
    const all = list(TAGS.attributes, () => {
      const [name, type] = [text(), known(TYPES[integer(4) - 1])];
      return { name, type, value: type === TEXT ? text() : numbers(type) };
    });
    return {
      attributes: Object.fromEntries(all.map(({ name, value }) => [name, value])),
      realAttributes: all.filter(({ type }) => type[0] === 'f').map(({ name }) => name),
    };
  }

  const records = count();
  const dimensions = list(TAGS.dimensions, () => ({ name: text(), length: count() }));
  const global = attributes();
  const entries = list(TAGS.variables, () => {
    const [name, own, described] = [text(), repeated(() => known(dimensions[count()])), attributes()];
    // The stored size is passed over, since it overflows at 4 GiB.
    const [type, , offset] = [known(TYPES[integer(4) - 1]), count(), integer(version === 1 ? 4 : 8)];
    return { ...described, name, type, dimensions: own.reverse(), offset };
  });
  return { ...global, records, entries };
}

const grows = ({ dimensions }: Declaration): boolean => dimensions.at(-1)?.length === 0;
const pointsInSlice = ({ dimensions }: Declaration): number =>
  product(dimensions.map(({ length }) => length || 1));

export function parseClassic(file: InputFile): Dataset {
  const { attributes, records, entries } = headerOf(file);
  // A record holds one slice of each variable that grows. They are padded, unless there is only one.
  const slices = entries.filter(grows).map((entry) => widthOf(entry.type) * pointsInSlice(entry));
  const recordBytes = slices.length === 1 ? slices[0] : sum(slices.map((length) => roundedUp(length, 4)));

  function variableOf(entry: Declaration): Variable {
    const { type, dimensions, offset } = entry;
    const size = dimensions.map(({ length }) => length || records);
    const [width, slice] = [widthOf(type), pointsInSlice(entry)];
    const end = offset + (grows(entry) ? records - 1 : 0) * recordBytes + width * slice;
    if (end > file.bytes && product(size) > 0)
      throw new Fault(`ends after ${file.bytes} bytes, in the middle of its data. Is it cut short?`);
    const { read } = fromRuns(size, 1, (target, first) => {
      for (let done = 0; done < target.length; ) {
        const [record, within] = [Math.floor((first + done) / slice), (first + done) % slice];
        const part = target.subarray(done, done + slice - within);
        readNumbers(file, offset + record * recordBytes + width * within, type, false, part);
        done += part.length;
      }
    });
    return { ...entry, dimensions: dimensions.map(({ name }) => name), size, read };
  }
  const variables = entries.filter(({ type }) => type !== TEXT).map(variableOf);
  return { name: file.name, attributes, variables };
}
