// Runs the cases of a file both split and alone, and prints how far each rank's part is from the whole.
import { readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { largestOf } from '../../dist/arrays.js';
import { withRun } from '../../dist/driver/launch.js';
import { checkCase } from '../../dist/importers/case/check-case.js';
import { run } from '../../dist/index.js';
import { valuesIn } from '../../dist/mesh/grid-array.js';
import { joinRanks } from '../../dist/node/mpi/ranks.js';
import { greatest } from '../../dist/parallel/communicator.js';

const { comm, platform } = await joinRanks();
const { cases, backend } = deserialize(readFileSync(process.argv[2]));
const options = { ...backend, onWarning() {} };
const apart = (a, b) => largestOf(Array.from(a, (value, i) => value - b[i]));
const summaryOf = ({ errors, conservationErrors = [], step, time }) => [
  step,
  time,
  errors?.l2 ?? 0,
  ...conservationErrors,
];

const found = {};
for (const [name, given] of Object.entries(cases)) {
  const setup = checkCase(given, options.onWarning, comm);
  const part = await withRun(setup, options, platform, (single) => single.run());
  const whole = await run(given, options);
  const { own, ranksAlong: iproc } = setup.split;
  const differences = {
    state: apart(part.values, valuesIn(whole.values, setup.grid.size, own)),
    surface: apart(part.surface?.values ?? [], whole.surface?.values),
    summary: apart(summaryOf(part), summaryOf(whole)),
  };
  found[name] = { iproc, change: apart(whole.values, given.initial) };
  for (const [what, difference] of Object.entries(differences))
    found[name][what] = greatest(comm, Number.isNaN(difference) ? 1 : difference);
}
if (comm.rank === 0) console.log(JSON.stringify(found));
