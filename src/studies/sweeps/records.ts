/** What a sweep keeps on disk in order to resume: `sweep.json`, and `sweep-run.json` in the folder of each run. */
import { join } from 'node:path';
import { ShocklineError } from '../../errors.js';
import { Bytes } from '../../formats/bytes.js';
import { checkVersion, objectIn } from '../../formats/versions.js';
import { fileAt, writeAtomically } from '../../node/files.js';
import { fits, type Template } from '../../node/template.js';
import type { Values } from './values.js';

const VERSION = 1;

export interface SweepRecord {
  readonly case: string;
  readonly settings: Readonly<Record<string, unknown>>;
  readonly runs: readonly Values[];
}

/** How a run has ended. Numbers that may not be finite are kept as text. */
export interface Ending {
  readonly status: 'finished' | 'steady' | 'failed';
  readonly steps: number;
  readonly time: string;
  readonly precision: string;
  /** The names and values of the last row of its history. */
  readonly history?: readonly (readonly string[])[];
  /** L1, L2 and L∞. */
  readonly errors?: readonly string[];
  readonly message?: string;
}

export interface Digests {
  /** It changes with anything that could change the results. */
  readonly case: string;
  /** That of the module's own text and of the settings. */
  readonly input: string;
}

/** It is written before any result, and again with its `ending` after the last. */
export interface RunMark {
  readonly digests: Digests;
  readonly ending?: Ending;
}

class JsonFile<T extends object> {
  constructor(
    readonly name: string,
    private readonly format: string,
    private readonly template: Template,
    private readonly remedy: string,
  ) {}

  read(directory: string): T | undefined {
    const file = fileAt(join(directory, this.name));
    if (!file) return undefined;
    const found = objectIn(new Bytes(file).take(file.bytes));
    checkVersion(file.name, found?.version, VERSION);
    if (found?.format === this.format && fits(found, this.template)) return found as T;
    throw new ShocklineError(`${file.name}: is damaged, or is not from a sweep. ${this.remedy}`);
  }

  write(directory: string, contents: T): void {
    const text = JSON.stringify({ format: this.format, version: VERSION, ...contents }, undefined, 2);
    writeAtomically(join(directory, this.name), [`${text}\n`]);
  }
}

export const SWEEP_RECORD = new JsonFile<SweepRecord>(
  'sweep.json',
  'shockline sweep',
  { case: 'string', settings: {}, runs: [{}] },
  'Move it and sweep.csv away, and run with --resume.',
);

export const RUN_MARK = new JsonFile<RunMark>(
  'sweep-run.json',
  'shockline sweep run',
  {
    digests: { case: 'string', input: 'string' },
    'ending?': {
      status: 'string',
      steps: 'count',
      time: 'string',
      precision: 'string',
      'history?': [['string']],
      'errors?': ['string'],
      'message?': 'string',
    },
  },
  'Remove its folder to repeat that run.',
);
