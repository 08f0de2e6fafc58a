/**
 * Writes a scheduled kernel as a C function `(memory, first, end)` over its items, in the terms of native/vectors.c.
 * All that it writes is its own words and numbers: no name or text of a case reaches the C.
 */
import { cached, denseStrides } from '../../../arrays.js';
import type { Operation } from '../../../compiler/graph.js';
import type { Instruction, Operand, Schedule, Write } from '../../../compiler/instructions.js';
import type { Access } from '../../../compiler/memory.js';
import { usesOf } from '../../../compiler/uses.js';
import type { Placement } from '../engine.js';
import type { Traversal } from './traversal.js';

const INFIX: Partial<Record<Operation, string>> = { add: '+', mul: '*', div: '/' };

function literal(value: number): string {
  if (Number.isFinite(value)) return value.toExponential();
  return Number.isNaN(value) ? '__builtin_nan("")' : '__builtin_inf()';
}

export class CEmitter {
  /** The accesses that move through a buffer in the same steps share one pointer. */
  private readonly streams = new Map<string, { readonly name: string; readonly access: Access }>();
  /** Where a register lies in the window of histories. */
  private readonly slots = new Map<number, number>();
  private readonly aged = new Set<number>();

  constructor(
    private readonly scheduled: Schedule,
    private readonly traversal: Traversal,
    private readonly starts: Placement['starts'],
  ) {
    for (const { access } of usesOf(scheduled)) this.streamOf(access);
    const older = new Map(
      scheduled.carries.flatMap(({ register, next, isHistory }) => (isHistory ? [[next.register, register]] : [])),
    );
    if (process.env.NOWIN) older.clear();
    this.aged = new Set(older.values());
    for (const newest of older.keys()) {
      if (this.aged.has(newest)) continue;
      const chain = [newest];
      while (older.has(chain[0])) chain.unshift(older.get(chain[0]) as number);
      for (const register of chain) this.slots.set(register, this.slots.size);
    }
  }

  emit(name: string): string {
    const { kernel, setup, writes, carries, totals } = this.scheduled;
    const { across, lanes, segment } = this.traversal;
    const march = `i${kernel.axis}`;
    const running = carries.filter(({ register }) => !this.aged.has(register));
    return [
      `static void ${name}(double *memory, Index first, Index end) {`,
      this.slots.size > 0 ? `Real histories[${this.slots.size + segment}];` : [],
      'for (Index item = first; item < end; item++) {',
      this.locate(),
      [...this.streams.values()].map(({ name, access }) => `double *${name} = ${this.origin(access)};`),
      setup.map((instruction) => this.compute(instruction)),
      this.slots.size > 0 ? 'Real *window = histories;' : [],
      carries.map(({ register, first }) => `${this.aged.has(register) ? '' : 'Real '}${this.named(register)} = ${this.value(first)};`),
      `for (Index last = ${march} + length; ${march} < last; ${march} += ${across === 'points' ? lanes : 1}) {`,
      across === 'points' ? this.moveBack(march, kernel.size[kernel.axis] - lanes) : [],
      this.slots.size > 0 ? '__asm__("" : "+r"(window));' : [],
      this.prefetches(),
      this.computeBody(),
      this.storeAll(writes, this.traversal.spacing),
      running.map(({ register, next }) => `Real next${register} = ${this.value(next)};`),
      running.map(({ register }) => `r${register} = next${register};`),
      this.slots.size > 0 ? 'window++;' : [],
      '}',
      totals.length > 0 ? [`${march} = segment;`, ...this.storeAll(totals, 1)] : [],
      '}',
      '}',
    ]
      .flat()
      .join('\n');
  }

  private prefetches(): string[] {
    const { across, axis } = this.traversal;
    const { kernel } = this.scheduled;
    const ahead = Number(process.env.PF ?? 8);
    if (!ahead || across !== 'lines') return [];
    const found = new Set<string>();
    for (const { access, over } of usesOf(this.scheduled)) {
      if (over !== 'points' || access.via || access.steps[axis] !== 1 || Math.abs(access.steps[kernel.axis]) < 16) continue;
      found.add(`__builtin_prefetch(${this.address(access)} + ${ahead + Number(process.env.PFM ?? 0) * access.steps[kernel.axis]}, 0, ${process.env.PFL ?? 2});`);
    }
    return [...found];
  }

  /** Finds the first point of an item's first lane, the length of its march, and the lanes that store. */
  private locate(): string[] {
    const { size, axis: march } = this.scheduled.kernel;
    const { across, axis, lanes, segment, items } = this.traversal;
    const strides = denseStrides(items);
    const whole = Math.floor(size[march] / segment);
    const lines = size.map((_, k) => {
      const name = k === march ? 'segment' : `i${k}`;
      return `Index ${name} = item / ${strides[k]} % ${items[k]} * ${k === axis && across !== 'points' ? lanes : 1};`;
    });
    lines.push(`Lanes active = ${this.allLanes};`);
    if (across === 'segments')
      lines.push(
        `Index length = segment < ${whole} ? ${segment} : ${size[march] % segment};`,
        `if (segment >= ${whole}) segment = ${whole - lanes + 1}, active = ${2 ** (lanes - 1)};`,
        `else ${this.moveBack('segment', whole - lanes) || ';'}`,
      );
    else lines.push(`Index length = segment < ${whole} ? ${segment} : ${size[march] % segment};`);
    if (across === 'lines') lines.push(this.moveBack(`i${axis}`, size[axis] - lanes));
    return [...lines, `Index i${march} = segment * ${segment};`];
  }

  private get allLanes(): number {
    return 2 ** this.traversal.lanes - 1;
  }

  private moveBack(index: string, last: number): string {
    if (last % this.traversal.lanes === 0) return '';
    return `if (${index} > ${last}) active &= active << (${index} - ${last}), ${index} = ${last};`;
  }

  /** Jumps over the rare instructions where no lane needs them. */
  private computeBody(): string[] {
    const { body, rare } = this.scheduled;
    const computeAll = (list: readonly Instruction[]): string[] => list.map((step) => this.compute(step));
    if (!rare) return computeAll(body);
    const shortcuts = body.flatMap((step) => (step.op === 'shortcut' ? step : []));
    return [
      ...computeAll(body.slice(0, rare.start)),
      ...shortcuts.map(({ target, operands }) => `Real r${target} = ${this.value(operands[1])};`),
      `if (__builtin_expect(lanes_of(${this.value(shortcuts[0].operands[0])}) != ALL_LANES, 0)) {`,
      ...computeAll(body.slice(rare.start, rare.end - shortcuts.length)),
      ...shortcuts.map((step) => `r${step.target} = ${this.expression(step)};`),
      '}',
      ...shortcuts.map(({ target }) => this.remember(target)),
      ...computeAll(body.slice(rare.end)),
    ];
  }

  private compute(instruction: Instruction): string {
    const { target } = instruction;
    if (instruction.op === 'load' && instruction.access.via) {
      const { access } = instruction;
      const [from, table] = [access, access.via as Access].map((one) => this.lanesAt(one));
      return `Real r${target}; gather(${from}, ${table}, ${this.traversal.lanes}, &r${target});${this.remember(target)}`;
    }
    return `Real r${target} = ${this.expression(instruction)};${this.remember(target)}`;
  }

  private remember(register: number): string {
    return this.slots.has(register) ? ` window[${this.slots.get(register)}] = r${register};` : '';
  }

  private expression(instruction: Instruction): string {
    const { axis, spacing, lanes } = this.traversal;
    if (instruction.op === 'constant') return `splat(${literal(instruction.value)})`;
    if (instruction.op === 'index')
      return `ramp(i${instruction.axis} + ${instruction.shift}, ${instruction.axis === axis ? spacing : 0}, ${lanes})`;
    if (instruction.op === 'load') return `load(${this.lanesAt(instruction.access)}, ${lanes})`;
    const { op, operands } = instruction;
    const values = operands.map((operand) => this.value(operand));
    return INFIX[op] ? values.join(` ${INFIX[op]} `) : `op_${op === 'shortcut' ? 'select' : op}(${values.join(', ')})`;
  }

  /** The writes of one condition go together, and lane by lane only if some lanes have none. */
  private storeAll(writes: readonly Write[], spacing: number): string[] {
    const groups: Write[][] = [];
    for (const write of writes) {
      const last = groups.at(-1);
      if (last && last[0].when?.register === write.when?.register) last.push(write);
      else groups.push([write]);
    }
    return groups.flatMap((group) => {
      const [{ when }] = group;
      const whole = group.map(
        ({ access, value }) => `store(${this.lanesAt(access, spacing)}, ${this.traversal.lanes}, ${this.value(value)});`,
      );
      const partial = group.map(({ access }, i) =>
        access.via
          ? `scatter(${this.lanesAt(access, spacing)}, ${this.lanesAt(access.via, spacing)}, lanes, values + ${i});`
          : `store_lanes(${this.lanesAt(access, spacing)}, lanes, values + ${i});`,
      );
      return [
        `{ Lanes lanes = active${when ? ` & lanes_of(${this.value(when)})` : ''};`,
        ...(group.some(({ access }) => access.via) ? [] : [`if (lanes == ${this.allLanes}) {`, ...whole, '} else']),
        'if (__builtin_expect(lanes != 0, 0)) {',
        `Real values[] = {${group.map(({ value }) => this.value(value)).join(', ')}};`,
        ...partial,
        '} }',
      ];
    });
  }

  private named(register: number): string {
    return this.aged.has(register) ? `window[${this.slots.get(register)}]` : `r${register}`;
  }

  private value({ register, negated }: Operand): string {
    return `${negated ? '-' : ''}${this.named(register)}`;
  }

  private streamOf(access: Access): { readonly name: string; readonly access: Access } {
    const key = `${this.starts.get(access.buffer)} ${access.steps}`;
    return cached(this.streams, key, () => ({ name: `p${this.streams.size}`, access }));
  }

  /** Where an access begins on the current line. */
  private origin({ buffer, base, steps }: Access): string {
    const { axis } = this.scheduled.kernel;
    const across = steps.map((step, k) => (k === axis || step === 0 ? '' : ` + i${k} * ${step}`));
    return `memory + ${(this.starts.get(buffer) as number) + base}${across.join('')}`;
  }

  private address(access: Access): string {
    const { axis } = this.scheduled.kernel;
    const stream = this.streamOf(access);
    return `${stream.name} + (i${axis} * ${access.steps[axis]} + ${access.base - stream.access.base})`;
  }

  /** The address of the first lane, and the step to the next. */
  private lanesAt(access: Access, spacing: number = this.traversal.spacing): string {
    return `${this.address(access)}, ${spacing * access.steps[this.traversal.axis]}`;
  }
}
