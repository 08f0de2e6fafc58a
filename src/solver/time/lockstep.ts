/**
 * Leads the members of a batch through the same launches. Each member has its own uniforms, which are zero while it has
 * nothing to do, so its result does not depend on the others.
 */

import type { Backend } from '../../backends/backend.js';
import type { Buffer } from '../../compiler/memory.js';
import { type Action, perform } from '../../kernels/actions.js';
import type { Field } from '../../kernels/field.js';
import type { Feed, Moment, Workspace } from '../../kernels/workspace.js';
import type { Setup } from '../../setup/setup.js';

/** A member, with its place in the batch. */
export interface Placed {
  readonly place: number;
  readonly setup: Setup;
  readonly engine: Backend;
}

type OfMember = { readonly member: Placed };

const DONE = Promise.resolve();

export class Lockstep {
  /** The uniforms of all members, one member after another. */
  private readonly values: Float64Array;
  /** What the device has of them, and whether any has been set since they were compared. */
  private readonly written: Float64Array;
  private isTouched = true;
  private readonly feeds: readonly { readonly feed: Feed; readonly levels: number[] }[];

  /** The host fills only the buffers in `used`. Launches through any member's engine act on all members. */
  constructor(
    private readonly space: Workspace,
    used: readonly Buffer[],
    private readonly members: readonly Placed[],
  ) {
    this.values = new Float64Array(
      used.includes(space.uniforms) ? members.length * space.uniforms.length : 0,
    );
    this.written = this.values.map(() => Number.NaN);
    this.feeds = space.feeds
      .filter(({ buffer }) => used.includes(buffer))
      .map((feed) => ({ feed, levels: [] }));
  }

  /** Puts some members between two steps. */
  rest<T extends OfMember>(some: readonly T[], timeOf: (member: T) => number): void {
    this.setMoments(some, (member) => ({ time: timeOf(member), fraction: 0, weight: 0 }));
  }

  /** Puts some members at a fraction of their steps, which begin at `time`. */
  at<T extends OfMember & Record<'time' | 'dt', number>>(
    some: readonly T[],
    fractionOf: (one: T) => number,
    weight: number = 0,
  ): void {
    this.setMoments(some, (one) => {
      const fraction = fractionOf(one);
      return { time: one.time + fraction * one.dt, fraction, weight, dt: one.dt };
    });
  }

  /** Sets a uniform for some members, and clears it for all others. */
  set<T extends OfMember>(uniform: Field, some: readonly T[], valuesOf: (one: T) => readonly number[]): void {
    const { values } = this;
    const { origin, components, buffer } = uniform;
    if (values.length === 0) return;
    this.isTouched = true;
    for (let first = origin; first < values.length; first += buffer.length)
      values.fill(0, first, first + components);
    for (const one of some) values.set(valuesOf(one), one.member.place * buffer.length + origin);
  }

  run(actions: readonly Action[]): Promise<void> {
    if (actions.length === 0) return DONE;
    const { values, written, members } = this;
    const { engine } = members[0];
    // A write interrupts the queue of a GPU, so it is worth a comparison.
    let same = this.isTouched ? 0 : values.length;
    while (same < values.length && Object.is(values[same], written[same])) same++;
    if (same < values.length) {
      engine.write(this.space.uniforms, 0, values);
      written.set(values);
    }
    this.isTouched = false;
    return perform(engine, actions);
  }

  private setMoments<T extends OfMember>(some: readonly T[], momentOf: (one: T) => Moment): void {
    if (this.values.length > 0)
      for (const { field, source } of this.space.uniformSources)
        this.set(field, some, (one) => source(momentOf(one), one.member.setup));
    for (const { feed, levels } of this.feeds)
      for (const one of some) {
        const { setup, engine, place } = one.member;
        const level = feed.levelAt(momentOf(one).time, setup);
        if (levels[place] !== level) engine.write(feed.buffer, 0, feed.entriesOf(level, setup));
        levels[place] = level;
      }
  }
}
