/** The part of WebAssembly's binary format that kernels need. */

export const I32 = 0x7f;
export const V128 = 0x7b;
export const PAGE_BYTES = 65536;

const OPCODES = {
  loop: [0x03, 0x40],
  if: [0x04, 0x40],
  else: [0x05],
  end: [0x0b],
  br_if: [0x0d],
  select: [0x1b],
  'local.get': [0x20],
  'local.set': [0x21],
  'local.tee': [0x22],
  'i32.load': [0x28],
  'i32.eq': [0x46],
  'i32.lt_u': [0x49],
  'i32.add': [0x6a],
  'i32.sub': [0x6b],
  'i32.mul': [0x6c],
  'i32.div_u': [0x6e],
  'i32.rem_u': [0x70],
  'i32.and': [0x71],
  'f64.convert_i32_s': [0xb7],
  'v128.load64_splat': [0xfd, 0x0a],
  'f64x2.splat': [0xfd, 0x14],
  'i32x4.extract_lane': [0xfd, 0x1b],
  'f64x2.replace_lane': [0xfd, 0x22],
  'f64x2.eq': [0xfd, 0x47],
  'f64x2.lt': [0xfd, 0x49],
  'f64x2.le': [0xfd, 0x4b],
  'v128.not': [0xfd, 0x4d],
  'v128.and': [0xfd, 0x4e],
  'v128.or': [0xfd, 0x50],
  'v128.bitselect': [0xfd, 0x52],
  'v128.load64_lane': [0xfd, 0x57],
  'v128.store64_lane': [0xfd, 0x5b],
  'f64x2.floor': [0xfd, 0x75],
  'i32x4.all_true': [0xfd, 0xa3, 1],
  'i64x2.shl': [0xfd, 0xcb, 1],
  'i64x2.shr_u': [0xfd, 0xcd, 1],
  'f64x2.abs': [0xfd, 0xec, 1],
  'f64x2.neg': [0xfd, 0xed, 1],
  'f64x2.sqrt': [0xfd, 0xef, 1],
  'f64x2.add': [0xfd, 0xf0, 1],
  'f64x2.sub': [0xfd, 0xf1, 1],
  'f64x2.mul': [0xfd, 0xf2, 1],
  'f64x2.div': [0xfd, 0xf3, 1],
  'f64x2.pmin': [0xfd, 0xf6, 1],
  'f64x2.pmax': [0xfd, 0xf7, 1],
} as const;

export type Opcode = keyof typeof OPCODES;

function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) | 128, ...unsigned(Math.floor(value / 128))];
}

function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const list = (items: readonly (readonly number[])[]): number[] => unsigned(items.length).concat(...items);
const text = (name: string): number[] => sized([...new TextEncoder().encode(name)]);

/** The body of a function that takes `PARAMETERS` integers and returns nothing. */
export class Assembler {
  static readonly PARAMETERS = 2;
  private readonly code: number[] = [];
  private readonly localTypes: number[] = [];

  local(type: typeof I32 | typeof V128): number {
    return Assembler.PARAMETERS + this.localTypes.push(type) - 1;
  }

  op(name: Opcode, ...immediates: number[]): this {
    this.code.push(...OPCODES[name]);
    for (const immediate of immediates) this.code.push(...unsigned(immediate));
    return this;
  }

  get(local: number): this {
    return this.op('local.get', local);
  }

  set(local: number): this {
    return this.op('local.set', local);
  }

  integer(value: number): this {
    this.code.push(0x41, ...signed(value | 0));
    return this;
  }

  /** A real in both lanes. */
  real(value: number): this {
    this.code.push(0xfd, 0x0c, ...new Uint8Array(Float64Array.of(value, value).buffer));
    return this;
  }

  encode(): number[] {
    return sized(list(this.localTypes.map((type) => [1, type])).concat(this.code, OPCODES.end));
  }
}

/** A module that imports the shared memory `env.memory`, and exports its functions under their numbers. */
export function assembleModule(functions: readonly Assembler[], pages: number): Uint8Array<ArrayBuffer> {
  const section = (id: number, items: number[][]): number[] => [id].concat(sized(list(items)));
  const sharedMemory = [0x02, 0x03, ...unsigned(pages), ...unsigned(pages)];
  const typeNumbers = functions.map(() => [0]);
  const exported = functions.map((_, i) => [...text(`${i}`), 0, ...unsigned(i)]);
  const bodies = functions.map((body) => body.encode());
  return Uint8Array.from(
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, [[0x60, ...sized(Array(Assembler.PARAMETERS).fill(I32)), 0]]),
      section(2, [[...text('env'), ...text('memory'), ...sharedMemory]]),
      section(3, typeNumbers),
      section(7, exported),
      section(10, bodies),
    ),
  );
}
