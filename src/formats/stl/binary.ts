/** Binary STL: a title, a count, and for each facet twelve floats and two bytes that may hold a colour. */

import { times } from '../../arrays.js';
import { Fault } from '../../errors.js';
import { edgesOf } from '../../geometry/polygons.js';
import type { Body } from '../../spec/data.js';
import type { InputFile } from '../input-file.js';
import { bytesIn } from '../input-file.js';

const [TITLE_BYTES, HEADER_BYTES, FACET_BYTES] = [80, 84, 50];
/** A larger count is one that the writer never filled in, such as spaces or -1. */
const MOST_FACETS = 2 ** 27;

const countAt = (view: DataView, header: number): number => view.getUint32(header + TITLE_BYTES, true);

/** Where the facets that follow a header begin. */
const recordsAfter = (header: number, count: number): number[] =>
  times(count, (i) => header + HEADER_BYTES + i * FACET_BYTES);

const floatsOf = (view: DataView, records: readonly number[], skipped: number, each: number): Float64Array =>
  Float64Array.from({ length: each * records.length }, (_, i) =>
    view.getFloat32(records[Math.floor(i / each)] + 4 * (skipped + (i % each)), true),
  );

/** Whether a file's length is just what its count needs. */
export function fillsBinaryStl(file: InputFile): boolean {
  if (file.bytes < HEADER_BYTES) return false;
  const header = new DataView(bytesIn(file, HEADER_BYTES).buffer);
  return file.bytes === HEADER_BYTES + countAt(header, 0) * FACET_BYTES;
}

/** The records up to the last that shares an edge with another. Padding, text and noise share none. */
function joinedRecords(view: DataView, records: readonly number[]): number[] {
  const edges = records.map((record) => {
    const corners = [1, 2, 3].map((k) => floatsOf(view, [record], 3 * k, 3));
    const names = corners.map((corner) => corner.join());
    const isTriangle = new Set(names).size === 3 && corners.every((corner) => corner.every(Number.isFinite));
    return isTriangle ? edgesOf(names) : [];
  });
  const known = new Set(edges.flat().map(([from, to]) => `${from} ${to}`));
  const last = edges.findLastIndex((own) => own.some(([from, to]) => known.has(`${to} ${from}`)));
  return records.slice(0, last + 1);
}

/** The facets of the further files that were joined on at a position, as by `cat`. */
function appendedRecords(view: DataView, position: number): number[] {
  const parts: number[][] = [];
  for (let header = position; header + HEADER_BYTES <= view.byteLength; ) {
    const count = countAt(view, header);
    const end = header + HEADER_BYTES + count * FACET_BYTES;
    if (end > view.byteLength || joinedRecords(view, recordsAfter(header, count)).length === 0) break;
    parts.push(recordsAfter(header, count));
    header = end;
  }
  return parts.flat();
}

export function parseBinaryStl(file: InputFile, warn: (problem: string) => void): Body {
  if (file.bytes < HEADER_BYTES)
    throw new Fault(`has only ${file.bytes} bytes. Is it cut short, or no STL file?`);
  const view = new DataView(bytesIn(file).buffer);
  const count = countAt(view, 0);
  const room = Math.floor((file.bytes - HEADER_BYTES) / FACET_BYTES);
  const cutShort = (): Error =>
    new Fault(`counts ${count} facets, but has room for ${room}. Is it cut short, or no STL file?`);
  if (count > room && count <= MOST_FACETS) throw cutShort();

  let records = recordsAfter(0, count > room ? 0 : count);
  const appended = appendedRecords(view, HEADER_BYTES + records.length * FACET_BYTES);
  if (appended.length > 0) records = records.concat(appended);
  else if (records.length < room) {
    const joined = joinedRecords(view, recordsAfter(0, room));
    if (joined.length > records.length) {
      warn(`counts ${count} facets, but holds ${joined.length}. All of them are used.`);
      records = joined;
    }
  }
  if (records.length === 0 && count > 0) throw cutShort();
  return { normals: floatsOf(view, records, 0, 3), vertices: floatsOf(view, records, 3, 9) };
}
