/** Loads the case of each run of a sweep, and tells whether it is still the one that a run was made from. */
import { createHash } from 'node:crypto';
import type { JobOptions } from '../../api.js';
import { type Job, type JobMember, loadJob } from '../../driver/job.js';
import { ShocklineError } from '../../errors.js';
import { bytesOf } from '../../formats/array-output.js';
import { groupFileOf } from '../../importers/hypar/group-files.js';
import { type LazyArray, sizeOf, slabsOf } from '../../mesh/grid-array.js';
import { digestOf } from '../../node/archive.js';
import { MODULE_EXTENSION } from '../../node/case-module.js';
import { diskFolder, textAt } from '../../node/files.js';
import { NODE } from '../../node/platform.js';
import { ALONE } from '../../parallel/communicator.js';
import type { Digests } from './records.js';
import { labelOf, type Values } from './values.js';

export interface LoadedRun {
  readonly job: Job;
  readonly digests: Digests;
}

const isLazy = (value: object): value is LazyArray => 'read' in value && typeof value.read === 'function';

/** A module's boundary that varies in time is a function of Shockline's own. Stored digests hold the text that it had at first. */
const VARYING = '(time) => blame(face.path, () => onFace(name, at, face, time)[0])';

/** A digest of every number and word of a case. For what a function hides, the digest of the input stands in. */
function digestOfCase({ case: given, settings }: JobMember, input: string): string {
  function hashOf(arrays: Iterable<ArrayBufferView>): string {
    const hash = createHash('sha256');
    for (const array of arrays) hash.update(bytesOf(array));
    return hash.digest('hex');
  }
  function plain(value: unknown): unknown {
    if (typeof value === 'function') return ['at' in value ? VARYING : `${value}`, input];
    if (typeof value !== 'object' || value === null) return typeof value === 'string' ? value : [`${value}`];
    if (ArrayBuffer.isView(value)) return hashOf([value]);
    if (isLazy(value)) return hashOf(slabsOf(value, sizeOf(given)));
    if (Array.isArray(value)) return value.map(plain);
    // Where some WGSL stands in its file does not matter.
    if ('text' in value && 'name' in value) return value.text;
    return Object.entries(value)
      .filter(([, part]) => part !== undefined)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, part]) => [name, plain(part)]);
  }
  return digestOf(plain([given, settings]));
}

/** The first release wrote defaults into a module's case that are now left to the setup. */
function asFirstWritten(member: JobMember): JobMember {
  const { case: given, setup } = member;
  const { cfl, implicit, super_steps, on_unphysical = 'stop' } = given.solver;
  const solver = {
    ...((implicit || super_steps) && ({ time_scheme: 'rk', time_scheme_type: 'ssprk3' } as const)),
    ...given.solver,
    ...(cfl === 'auto' && 'cfl' in setup.timing && { cfl: setup.timing.cfl }),
    on_unphysical,
  };
  return { ...member, case: { ...given, solver } };
}

export class Cases {
  constructor(
    private readonly source: string,
    private readonly options: JobOptions,
    private readonly warn: (message: string) => void,
  ) {
    const group = !MODULE_EXTENSION.test(source) && groupFileOf(diskFolder(source));
    if (group) throw this.unfit(`has ${group}.inp`);
  }

  /** It reads the module afresh, so that each run gets what `shockline run` would give it. */
  async load(values: Values): Promise<LoadedRun> {
    const { source, options } = this;
    const settings = { ...options.settings, ...values };
    const text = (MODULE_EXTENSION.test(source) && textAt(source)) || '';
    const job = await loadJob(
      source,
      { ...options, settings },
      { comm: ALONE, platform: NODE },
      this.warn,
    ).catch((error) => {
      throw error instanceof ShocklineError
        ? new ShocklineError(`with ${labelOf(values)}: ${error.message}`)
        : error;
    });
    if (job.members[0].dmd) throw this.unfit('asks for a DMD in librom.inp');
    const input = digestOf([text, Object.entries(settings).sort(), options.format]);
    return { job, digests: { case: digestOfCase(job.members[0], input), input } };
  }

  /** A module that calls `Math.random` never gives the same case twice, so only its input can be compared. */
  async isUnchanged(values: Values, before: Digests, now: Digests): Promise<boolean> {
    if (before.case === now.case) return true;
    const { job, digests } = await this.load(values);
    if (before.case === digestOfCase(asFirstWritten(job.members[0]), now.input)) return true;
    if (before.input !== now.input || digests.case === now.case) return false;
    this.warn(
      `${this.source}: gives another case each time it is read, so a change in a file that it uses would go unnoticed. Give its random numbers a seed.`,
    );
    return true;
  }

  private unfit(reason: string): ShocklineError {
    return new ShocklineError(
      `${this.source}: ${reason}, but a sweep takes only a single, plain case. Use "shockline run" with --set and --out for each value.`,
    );
  }
}
