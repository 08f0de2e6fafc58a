/** `run.json`: what a folder of results holds, for the commands that read it later. */
import { ShocklineError } from '../errors.js';
import type { Medium } from '../models/fluids/primitives.js';
import { Bytes } from './bytes.js';
import type { InputFile } from './words.js';

/** Each member of an ensemble has its own. */
export const recordFile = (suffix: string = ''): string => `run${suffix}.json`;
const VERSION = 1;

export interface Output {
  readonly file: string;
  readonly step: number;
  readonly time: number;
  /** The other files of this output, such as a model's arrays and the picture. */
  readonly companions?: readonly string[];
  /** For a prediction: the file of its standard deviations. */
  readonly spread?: string;
}

export interface RunRecord {
  readonly variables: readonly string[];
  readonly medium: Medium;
  readonly outputs: readonly Output[];
}

/** Whether a name that a file gives stays within the folder of results. */
export const isResultName = (name: unknown): name is string =>
  typeof name === 'string' && /^(\w[\w.-]*\/)*\w[\w.-]*$/.test(name);

export const filesOfOutput = ({ file, companions, spread }: Output): string[] =>
  [file, spread, companions].flat().filter(isResultName);

export function recordText(record: RunRecord): string {
  return `${JSON.stringify({ format: 'shockline run', version: VERSION, ...record }, undefined, 2)}\n`;
}

/** The object that some JSON holds, or nothing. */
export function objectIn(bytes: Uint8Array): Record<string, unknown> | undefined {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function checkVersion(name: string, version: unknown, newest: number): void {
  if (typeof version !== 'number' || version <= newest) return;
  const problem = `has version ${version} of its format, but this Shockline knows only up to ${newest}.`;
  throw new ShocklineError(`${name}: ${problem} Update Shockline.`);
}

export function parseRecord(file: InputFile): RunRecord {
  const record = objectIn(new Bytes(file).take(file.bytes)) ?? {};
  checkVersion(file.name, record.version, VERSION);
  const { variables, medium, outputs } = record;
  const isWhole =
    Array.isArray(variables) &&
    variables.every((name) => typeof name === 'string') &&
    typeof medium === 'object' &&
    medium !== null &&
    Array.isArray(outputs) &&
    outputs.every((output) => typeof output?.file === 'string' && Number.isFinite(output.time));
  if (isWhole) return { variables, medium, outputs };
  const remedy = 'Remove it to read the results without their names and times.';
  throw new ShocklineError(`${file.name}: is damaged. ${remedy}`);
}
