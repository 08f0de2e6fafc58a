/**
 * Writes a scheduled kernel as a WebAssembly function `(firstItem, endItem)`. An item is one segment of one
 * line. The two SIMD lanes march along two items, so a result does not depend on how items are shared out.
 */
import { times } from '../../../arrays.js';
import type { Operation } from '../../../compiler/graph.js';
import type { Instruction, Operand, Passage, Schedule, Write } from '../../../compiler/instructions.js';
import type { Access } from '../../../compiler/memory.js';
import { usesOf } from '../../../compiler/uses.js';
import { ENTRY_BYTES, type Placement } from '../engine.js';
import { Streams } from '../streams.js';
import { Assembler, I32, type Opcode, V128 } from './assembler.js';

const ALIGN = 3;
export const LANES = [0, 1];
const [ITEM, END] = [0, 1];

const SINGLE_OPCODES: Partial<Record<Operation, Opcode>> = {
  add: 'f64x2.add',
  mul: 'f64x2.mul',
  div: 'f64x2.div',
  min: 'f64x2.pmin',
  max: 'f64x2.pmax',
  abs: 'f64x2.abs',
  sqrt: 'f64x2.sqrt',
  floor: 'f64x2.floor',
  less: 'f64x2.lt',
  lessEqual: 'f64x2.le',
  equal: 'f64x2.eq',
  and: 'v128.and',
  or: 'v128.or',
  not: 'v128.not',
};

const MANTISSA_BITS = 52;
/** Adding this to a small whole number leaves that number in the lowest bits. */
const LOW_BITS = 2 ** MANTISSA_BITS;

export function emitWasm(scheduled: Schedule, segmentLength: number, starts: Placement['starts']): Assembler {
  const { kernel, setup, passages, writes, carries, totals } = scheduled;
  const { size, axis } = kernel;
  const code = new Assembler();
  const registers = times(scheduled.registers, () => code.local(V128));
  /** For each lane: the index along each axis, and the number of the segment. */
  const lanes = LANES.map(() => ({ index: size.map(() => code.local(I32)), segment: code.local(I32) }));
  const accesses = usesOf(scheduled).map(({ access }) => access);
  const streams = new Streams(accesses, starts);
  /** By stream and lane. */
  const pointers = streams.all.map(() => LANES.map(() => code.local(I32)));

  /** Jumps over the rare instructions where neither lane needs them. */
  function computePassage({ always, rare, shortcuts }: Passage): void {
    for (const instruction of always) compute(instruction);
    if (shortcuts.length === 0) return;
    push(shortcuts[0].operands[0]).op('i32x4.all_true').op('if');
    for (const { target, operands } of shortcuts) push(operands[1]).set(registers[target]);
    code.op('else');
    for (const instruction of [...rare, ...shortcuts]) compute(instruction);
    code.op('end');
  }

  /** Finds an item's first point. Items count through the lines first, and then through the segments. */
  function locate(lane: number, item: number): void {
    const { index, segment } = lanes[lane];
    code.get(item).set(segment);
    size.forEach((count, other) => {
      if (other === axis) return;
      code.get(segment).integer(count).op('i32.rem_u').set(index[other]);
      code.get(segment).integer(count).op('i32.div_u').set(segment);
    });
    code.get(segment).integer(segmentLength).op('i32.mul').set(index[axis]);
  }

  function pushLength(lane: number): Assembler {
    const whole = Math.floor(size[axis] / segmentLength);
    code.integer(size[axis] % segmentLength).integer(segmentLength);
    return code.get(lanes[lane].segment).integer(whole).op('i32.eq').op('select');
  }

  function pointStreams(indexOf: (lane: number) => readonly number[]): void {
    for (const { number, start, steps } of streams.all) {
      for (const lane of LANES) {
        code.integer(start * ENTRY_BYTES);
        steps.forEach((step, along) => {
          if (step === 0) return;
          const stride = step * ENTRY_BYTES;
          code.get(indexOf(lane)[along]).integer(stride).op('i32.mul').op('i32.add');
        });
        code.set(pointers[number][lane]);
      }
    }
  }

  function advance(): void {
    const increase = (local: number, amount: number): void => {
      if (amount !== 0) code.get(local).integer(amount).op('i32.add').set(local);
    };
    for (const lane of LANES) {
      increase(lanes[lane].index[axis], 1);
      for (const { number, steps } of streams.all)
        increase(pointers[number][lane], steps[axis] * ENTRY_BYTES);
    }
  }

  /** Pushes an address, and returns the constant offset that goes with it. */
  function pushAddress(access: Access, lane: number): number {
    code.get(pointers[streams.of(access).number][lane]);
    if (access.via) {
      code.op('i32.load', 2, pushAddress(access.via, lane));
      code.integer(ENTRY_BYTES).op('i32.mul').op('i32.add');
    }
    return streams.offsetOf(access) * ENTRY_BYTES;
  }

  function push({ register, negated }: Operand): Assembler {
    code.get(registers[register]);
    return negated ? code.op('f64x2.neg') : code;
  }

  function store({ access, value, when }: Write): void {
    for (const lane of LANES) {
      const maskWord = 2 * lane;
      if (when) push(when).op('i32x4.extract_lane', maskWord).op('if');
      const offset = pushAddress(access, lane);
      push(value).op('v128.store64_lane', ALIGN, offset, lane);
      if (when) code.op('end');
    }
  }

  function compute(instruction: Instruction): void {
    if (instruction.op === 'constant') code.real(instruction.value);
    else if (instruction.op === 'index') {
      for (const lane of LANES) {
        code.get(lanes[lane].index[instruction.axis]).integer(instruction.shift).op('i32.add');
        code.op('f64.convert_i32_s');
        if (lane === 0) code.op('f64x2.splat');
        else code.op('f64x2.replace_lane', lane);
      }
    } else if (instruction.op === 'load') {
      const [offset] = LANES.toReversed().map((lane) => pushAddress(instruction.access, lane));
      code.op('v128.load64_splat', ALIGN, offset).op('v128.load64_lane', ALIGN, offset, 1);
    } else operate(instruction.op, instruction.operands);
    code.set(registers[instruction.target]);
  }

  function operate(op: Operation, operands: readonly Operand[]): void {
    const [a, b, c] = operands;
    const single = SINGLE_OPCODES[op];
    if (op === 'add' && b.negated) push(a).get(registers[b.register]).op('f64x2.sub');
    else if (single) {
      for (const operand of operands) push(operand);
      code.op(single);
    } else if (op === 'select' || op === 'shortcut') {
      for (const operand of [b, c, a]) push(operand);
      code.op('v128.bitselect');
    } else if (op === 'finite') push(a).op('f64x2.abs').real(Infinity).op('f64x2.lt');
    else if (op === 'ldexp') {
      const biased = LOW_BITS + 1023;
      push(b).real(biased).op('f64x2.add').integer(MANTISSA_BITS).op('i64x2.shl');
      push(a).op('f64x2.mul');
    } else if (op === 'exponent') {
      push(a).op('f64x2.abs').integer(MANTISSA_BITS).op('i64x2.shr_u').real(LOW_BITS).op('v128.or');
      code.real(LOW_BITS + 1022).op('f64x2.sub');
    } else throw new Error(`WebAssembly has no ${op}: the program must define series_${op}`);
  }

  const [partner, remaining] = [code.local(I32), code.local(I32)];

  code.op('loop');
  // The second lane takes the next item if that is as long as the first, and otherwise repeats the first.
  locate(0, ITEM);
  pushLength(0).set(remaining);
  code.get(ITEM).integer(1).op('i32.add').set(partner);
  locate(1, partner);
  code.get(partner).get(ITEM).get(partner).get(END).op('i32.lt_u');
  pushLength(1).get(remaining).op('i32.eq').op('i32.and').op('select').set(partner);
  locate(1, partner);
  pointStreams((lane) => lanes[lane].index);

  for (const instruction of setup) compute(instruction);
  for (const { register, first } of carries) push(first).set(registers[register]);
  code.op('loop');
  for (const passage of passages) computePassage(passage);
  for (const write of writes) store(write);
  for (const { next } of carries) push(next);
  for (const { register } of carries.toReversed()) code.set(registers[register]);
  advance();
  code.get(remaining).integer(1).op('i32.sub').op('local.tee', remaining).op('br_if', 0).op('end');

  if (totals.length > 0) pointStreams((lane) => lanes[lane].index.with(axis, lanes[lane].segment));
  for (const total of totals) store(total);
  code.get(partner).integer(1).op('i32.add').op('local.tee', ITEM).get(END).op('i32.lt_u');
  return code.op('br_if', 0).op('end');
}
