/**
 * Integers of 32 bits that depend on the state. The graph has only reals, and those of f32 hold 24 bits. So such an
 * integer is four bytes, each a whole real, on which every operation is exact in any precision.
 */
import { times } from '../../arrays.js';
import type { Graph, Scalar } from '../graph.js';

/** The bytes in two's complement, from the lowest. */
export type Word = readonly Scalar[];

const [BYTES, BASE] = [4, 256];
/** Takes more off a quotient than the roundings of f32 can have added. */
const UNDERESTIMATE = 1 - 2 ** -20;

export class WordArithmetic {
  constructor(
    private readonly graph: Graph,
    private readonly isSigned: boolean,
  ) {}

  /** Of a whole real. */
  of(value: Scalar | number): Word {
    return this.carried(times(BYTES, (i) => this.graph.apply('mul', value, Number(i === 0))));
  }

  /** The nearest real. */
  real(word: Word): Scalar {
    return this.horner(this.digits(word));
  }

  /** A real that has the sign of a - b. */
  order(a: Word, b: Word): Scalar {
    const [first, second] = [this.digits(a), this.digits(b)];
    return this.horner(first.map((digit, i) => this.graph.minus(digit, second[i])));
  }

  choice(condition: Scalar, whenTrue: Word, whenFalse: Word): Word {
    return whenTrue.map((byte, i) => this.graph.apply('select', condition, byte, whenFalse[i]));
  }

  sum(a: Word, b: Word): Word {
    return this.carried(a.map((byte, i) => this.graph.apply('add', byte, b[i])));
  }

  difference(a: Word, b: Word): Word {
    return this.carried(a.map((byte, i) => this.graph.minus(byte, b[i])));
  }

  product(a: Word, b: Word): Word {
    const column = (k: number): Scalar[] => times(k + 1, (i) => this.graph.apply('mul', a[i], b[k - i]));
    return this.carried(times(BYTES, (k) => this.total(column(k))));
  }

  /** Rounds towards zero. As in WGSL, a division by zero gives the dividend. */
  quotient(a: Word, b: Word): Word {
    const unsigned = new WordArithmetic(this.graph, false);
    const divisor = this.choice(this.isZero(b), this.of(1), this.withSignOf(b, b));
    let [quotient, rest] = [this.of(0), this.withSignOf(a, a)];
    // The first estimate leaves fewer than 2^14 divisors, and the second fewer than two.
    for (let round = 0; round < 2; round++) {
      const ratio = this.graph.apply('div', unsigned.real(rest), unsigned.real(divisor));
      const part = this.of(this.graph.apply('floor', this.graph.apply('mul', ratio, UNDERESTIMATE)));
      [quotient, rest] = [this.sum(quotient, part), this.difference(rest, this.product(part, divisor))];
    }
    const last = this.of(this.graph.apply('lessEqual', 0, unsigned.order(rest, divisor)));
    return this.withSignOf(b, this.withSignOf(a, this.sum(quotient, last)));
  }

  remainder(a: Word, b: Word): Word {
    const rest = this.difference(a, this.product(this.quotient(a, b), b));
    return this.choice(this.isZero(b), b, rest);
  }

  and(a: Word, b: Word): Word {
    const { graph } = this;
    const both = (i: number, place: number): Scalar =>
      graph.apply(
        'mul',
        this.bits(a[i], place, 1),
        graph.apply('mul', this.bits(b[i], place, 1), 2 ** place),
      );
    return times(BYTES, (i) => this.total(times(8, (place) => both(i, place))));
  }

  or(a: Word, b: Word): Word {
    return this.difference(this.sum(a, b), this.and(a, b));
  }

  xor(a: Word, b: Word): Word {
    return this.difference(this.or(a, b), this.and(a, b));
  }

  shiftedLeft(a: Word, count: Word): Word {
    return this.product(a, this.powerOfTwo(count));
  }

  /** Rounds down, so a negative number is inverted before and after a division. */
  shiftedRight(a: Word, count: Word): Word {
    const flipped = (word: Word): Word =>
      this.choice(this.isNegative(a), this.difference(this.of(-1), word), word);
    return flipped(new WordArithmetic(this.graph, false).quotient(flipped(a), this.powerOfTwo(count)));
  }

  /** A shift counts modulo 32. */
  private powerOfTwo([lowest]: Word): Word {
    return this.of(this.graph.apply('ldexp', 1, this.bits(lowest, 0, 5)));
  }

  private isZero(word: Word): Scalar {
    return this.graph.apply('equal', this.real(word), 0);
  }

  private isNegative(word: Word): Scalar {
    return this.isSigned ? this.graph.apply('lessEqual', BASE / 2, word[BYTES - 1]) : this.graph.constant(0);
  }

  /** A word, negated where another is negative. */
  private withSignOf(other: Word, word: Word): Word {
    return this.choice(this.isNegative(other), this.difference(this.of(0), word), word);
  }

  /** The bytes, of which the highest has the sign. */
  private digits(word: Word): Word {
    const [{ graph }, highest] = [this, word[BYTES - 1]];
    return word.with(
      -1,
      graph.apply('select', this.isNegative(word), graph.apply('add', highest, -BASE), highest),
    );
  }

  private horner(digits: Word): Scalar {
    const { graph } = this;
    return digits.reduceRight((higher, digit) => graph.apply('add', graph.apply('mul', higher, BASE), digit));
  }

  /** Makes bytes of columns of any size, and drops what overflows. */
  private carried(columns: Word): Word {
    let carry = this.graph.constant(0);
    return columns.map((column) => {
      const total = this.graph.apply('add', column, carry);
      carry = this.above(total, 8);
      return this.graph.minus(total, this.graph.apply('mul', carry, BASE));
    });
  }

  private above(value: Scalar, place: number): Scalar {
    return this.graph.apply('floor', this.graph.apply('mul', value, 2 ** -place));
  }

  private bits(byte: Scalar, first: number, count: number): Scalar {
    const [from, beyond] = [this.above(byte, first), this.above(byte, first + count)];
    return this.graph.minus(from, this.graph.apply('mul', beyond, 2 ** count));
  }

  private total(terms: readonly Scalar[]): Scalar {
    return terms.reduce((a, b) => this.graph.apply('add', a, b));
  }
}
