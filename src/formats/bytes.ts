/** Reads little-endian numbers from a binary file, in order. */
import { ShocklineError } from '../errors.js';
import type { InputFile } from './input-file.js';

export class Bytes {
  /** How many bytes have not been read. */
  remaining: number;

  constructor(private readonly file: InputFile) {
    this.remaining = file.bytes;
  }

  error(problem: string): ShocklineError {
    return new ShocklineError(`${this.file.name}: ${problem}`);
  }

  take(count: number): Uint8Array<ArrayBuffer> {
    if (!(count >= 0 && count <= this.remaining))
      throw this.error(
        `ends after ${this.file.bytes} bytes, in the middle of its data. Is it cut short, or for another grid?`,
      );
    const bytes = new Uint8Array(count);
    this.file.read(bytes, this.file.bytes - this.remaining);
    this.remaining -= count;
    return bytes;
  }

  integers(count: number): number[] {
    return [...new Int32Array(this.take(4 * count).buffer)];
  }

  doubles(count: number): Float64Array {
    return new Float64Array(this.take(8 * count).buffer);
  }
}
