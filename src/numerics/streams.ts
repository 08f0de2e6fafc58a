/** Random numbers that depend on a name alone. */
import { sha256 } from '@noble/hashes/sha2';
import { randomNormal } from 'd3-random';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import type { Stream } from './random.js';

/** The name is hashed into the generator's whole state, so streams are independent however alike their names. */
export function streamOf(...name: readonly (string | number)[]): Stream {
  const hash = new DataView(sha256(JSON.stringify(name)).buffer);
  const generator = xoroshiro128plusFromState([0, 4, 8, 12].map((at) => hash.getInt32(at)));
  const uniform = (): number => uniformFloat64(generator);
  return { uniform, normal: randomNormal.source(uniform)() };
}
