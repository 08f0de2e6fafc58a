/** `npm run bench -- [--rounds N] [part ...]`. HYPAR and ATHENA name the executables of those codes, to time them as well. */
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { batch } from './batch.js';
import { drift } from './drift.js';
import { halos } from './halos.js';
import { implicit } from './implicit.js';
import { peak } from './peak.js';
import { petsc } from './petsc.js';
import { plasma } from './plasma.js';
import { precision } from './precision.js';
import { ranks } from './ranks.js';
import { rom } from './rom.js';
import { safeguards } from './safeguards.js';
import { size } from './size.js';
import { small } from './small.js';
import { speed } from './speed.js';
import { uq } from './uq.js';

const PARTS: Record<string, (rounds: number) => Promise<void>> = {
  speed,
  peak,
  small,
  size,
  precision,
  drift,
  batch,
  ranks,
  halos,
  plasma,
  safeguards,
  petsc,
  implicit,
  uq,
  rom,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' } },
});
if (!positionals.every((name) => name in PARTS))
  throw new Error(`Choose parts from: ${Object.keys(PARTS).join(', ')}.`);

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}\n`);
for (const name of positionals.length > 0 ? positionals : ['speed', 'small'])
  await PARTS[name](Number(values.rounds));
