/** The shapes that a GPU's sweeps can take, and how users write them: a kind, and perhaps a size after a colon. */

import { Fault } from '../errors.js';
import { acceptName } from '../input/options.js';
import { SHAPES } from './names.js';

export interface KernelShape {
  readonly kind: (typeof SHAPES)[number];
  /** The lines that a tile is wide, or the points of a march's segment. The default follows from the kernel. */
  readonly size?: number;
}

export const TILE_WIDTHS = [32, 16, 8, 4];
const LONGEST_SEGMENT = 4096;

export const shapeName = ({ kind, size }: KernelShape): string => (size ? `${kind}:${size}` : kind);

/** `auto` is no shape. `option` names where the text comes from. */
export function acceptShape(text: unknown, option: string): KernelShape | undefined {
  const [name, ...rest] = typeof text === 'string' ? text.split(':') : [text];
  const kind = acceptName(name, option, ['auto', ...SHAPES] as const);
  if (rest.length === 0) return kind === 'auto' ? undefined : { kind };
  if (kind === 'auto') throw new Fault(`${option} auto takes no size.`);
  const size = /^\d+$/.test(rest.join(':')) ? Number(rest[0]) : 0;
  if (kind === 'tile' ? TILE_WIDTHS.includes(size) : size >= 1 && size <= LONGEST_SEGMENT)
    return { kind, size };
  const allowed =
    kind === 'tile' ? `a width of ${TILE_WIDTHS.join(', ')} lines` : `1 to ${LONGEST_SEGMENT} points`;
  throw new Fault(`${option} ${kind} takes ${allowed} after the colon, as in ${kind}:16.`);
}
