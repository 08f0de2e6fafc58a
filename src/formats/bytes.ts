/** Reads little-endian numbers from a binary file, in order. */
import { ShocklineError } from '../errors.js';
import type { InputFile } from './words.js';

export class Bytes {
  /** How many bytes have not been read. */
  remaining: number;
  private readonly source: Iterator<Uint8Array>;
  private chunk: Uint8Array = new Uint8Array();

  constructor(private readonly file: InputFile) {
    this.remaining = file.bytes;
    this.source = file.chunks()[Symbol.iterator]();
  }

  error(problem: string): ShocklineError {
    return new ShocklineError(`${this.file.name}: ${problem}`);
  }

  take(count: number): Uint8Array<ArrayBuffer> {
    const cutShort = (): ShocklineError =>
      this.error(
        `ends after ${this.file.bytes} bytes, in the middle of its data. Is it cut short, or for another grid?`,
      );
    if (!(count >= 0 && count <= this.remaining)) throw cutShort();
    const bytes = new Uint8Array(count);
    for (let filled = 0; filled < count; ) {
      if (this.chunk.length === 0) {
        const { done, value } = this.source.next();
        if (done) throw cutShort();
        this.chunk = value;
      }
      const piece = this.chunk.subarray(0, count - filled);
      bytes.set(piece, filled);
      filled += piece.length;
      this.chunk = this.chunk.subarray(piece.length);
    }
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
