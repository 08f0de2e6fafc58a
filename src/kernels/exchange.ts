/** Messages between ranks. Kernels pack them into one buffer on the device, and unpack them from another. */
import { denseStrides, dot, product } from '../arrays.js';
import type { Backend, BufferValues } from '../backends/backend.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Buffer } from '../compiler/memory.js';
import type { Box } from '../mesh/grid.js';
import type { Message } from '../parallel/communicator.js';
import { type Action, type HostCallback, transferring } from './actions.js';
import { copied } from './builder.js';
import { type Field, newPool, type Pool } from './field.js';
import type { Workspace } from './workspace.js';

interface Slot extends Omit<Message, 'data'> {
  readonly first: number;
  readonly end: number;
}

/** The messages that go one way. */
class MessageBuffer {
  readonly buffer: Pool = newPool('messages');
  readonly kernels: Schedule[] = [];
  private readonly slots: Slot[] = [];

  /** Makes room for a message that lists the points of a box. */
  add(rank: number, tag: number, { start, size }: Box, components: number): Field {
    const { buffer } = this;
    const first = buffer.length;
    buffer.length += components * product(size);
    this.slots.push({ rank, tag, first, end: buffer.length });
    const strides = denseStrides(size).map((stride) => stride * components);
    return { buffer, components, componentStride: 1, strides, origin: first - dot(strides, start) };
  }

  messagesIn(entries: BufferValues): Message[] {
    return this.slots.map(({ first, end, ...to }) => ({ ...to, data: entries.subarray(first, end) }));
  }
}

export class Exchange {
  readonly outgoing = new MessageBuffer();
  readonly incoming = new MessageBuffer();
  private arrivals?: BufferValues;
  private wait = (): void => {};

  constructor(private readonly space: Workspace) {}

  send(rank: number, tag: number, field: Field, box: Box): void {
    const message = this.outgoing.add(rank, tag, box, field.components);
    this.outgoing.kernels.push(...copied(this.space, 'packing', box, field, message));
  }

  receive(rank: number, tag: number, field: Field, box: Box): void {
    const message = this.incoming.add(rank, tag, box, field.components);
    this.incoming.kernels.push(...copied(this.space, 'unpacking', box, message, field));
  }

  get isEmpty(): boolean {
    return this.outgoing.buffer.length + this.incoming.buffer.length === 0;
  }

  /** The whole exchange, with work that goes on while the messages travel. */
  around(work: readonly Action[] = []): Action[] {
    if (this.isEmpty) return [...work];
    const { outgoing, incoming } = this;
    const between =
      (from: Buffer, to: Buffer): HostCallback =>
      async (engine) => {
        await this.begin(engine, from);
        this.end(engine, to);
      };
    const [from, to] = [outgoing.buffer, incoming.buffer];
    return [
      ...outgoing.kernels,
      (engine) => this.begin(engine, from),
      ...work,
      transferring({ from, to, between }, (engine) => this.end(engine, to)),
      ...incoming.kernels,
    ];
  }

  private async begin(engine: Backend, from: Buffer): Promise<void> {
    const { outgoing, incoming, space } = this;
    const packed = from.length > 0 ? await engine.read(from, 0, from.length) : new Float64Array();
    const Reals = engine.info.precision === 'f32' ? Float32Array : Float64Array;
    this.arrivals ??= new Reals(incoming.buffer.length);
    const { comm } = space.setup.split;
    this.wait = comm.exchange(outgoing.messagesIn(packed), incoming.messagesIn(this.arrivals));
  }

  private end(engine: Backend, to: Buffer): void {
    engine.flush();
    this.wait();
    if (this.arrivals?.length) engine.write(to, 0, this.arrivals);
  }
}
