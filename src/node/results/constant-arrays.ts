/** Tells when a body's arrays, which are not written with every solution, differ from those last written. */
import { createHash } from 'node:crypto';
import { bytesOf } from '../../formats/array-output.js';
import { type GridArray, slabsOf } from '../../mesh/grid-array.js';

export class ConstantArrays {
  /** By its name, the digest of each array that has a file. It is empty where that is not known. */
  readonly digests: Record<string, string>;

  constructor(digests: Readonly<Record<string, string>> = {}) {
    this.digests = { ...digests };
  }

  /** Whether an array needs a new file. It counts as written from here on. */
  renews(name: string, values: GridArray, size: readonly number[]): boolean {
    const hash = createHash('sha256');
    for (const slab of slabsOf(values, size)) hash.update(bytesOf(slab));
    const before = this.digests[name];
    this.digests[name] = hash.digest('hex');
    return before !== '' && before !== this.digests[name];
  }

  /** Forgets the arrays that a solution no longer has, and names them. */
  dropBeside(present: readonly string[]): string[] {
    const gone = Object.keys(this.digests).filter((name) => !present.includes(name));
    for (const name of gone) delete this.digests[name];
    return gone;
  }
}
