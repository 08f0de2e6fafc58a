/** Finds the histories in a folder of results. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { TABLE_FILES } from './names.js';
import { readableRecordIn } from './record.js';

/** The tables of the recorded run, and those left from before it. */
export function tablesIn(directory: string): { own: string[]; left: string[] } {
  const { tables = TABLE_FILES } = readableRecordIn(directory) ?? {};
  const all = TABLE_FILES.filter((name) => existsSync(join(directory, name)));
  return {
    own: all.filter((name) => tables.includes(name)),
    left: all.filter((name) => !tables.includes(name)),
  };
}
