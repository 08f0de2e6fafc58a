/** Reads what runs have measured over time. */

import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ShocklineError } from '../../../errors.js';
import { resultsAt } from '../../../node/load-case.js';
import type { Series } from '../../../plot/overlay.js';
import { distinct } from '../../../plot/overlay.js';
import { historyNames, historySections, measuredNames, type NamedTable } from '../../../plot/tables.js';
import { TABLE_FILES } from '../../../results/names.js';
import { tablesIn } from '../../../results/record.js';
import { sweepRefusal } from '../../../results/solutions.js';
import { print } from '../../terminal/print.js';
import { checkKind, type PlotFlags } from './options.js';
import { type NamedPath, type PlotSubject, tableAt } from './subject.js';

/** Where no columns are chosen, the first few are drawn. */
const MOST_USUAL = 4;

function filesIn(directory: string): string[] {
  const { own, left } = tablesIn(directory);
  if (own.length > 0) return own.map((name) => join(directory, name));
  if (existsSync(join(directory, 'sweep.json'))) throw sweepRefusal(directory);
  const problem =
    left.length > 0
      ? `its last run wrote no ${TABLE_FILES.join(' or ')}, and ${left[0]} is left from an earlier one. Name that file to draw it, or give`
      : `holds no ${TABLE_FILES.join(' or ')}. Give`;
  throw new ShocklineError(
    `${directory}: ${problem} the case something to record, such as probes, and run it again.`,
  );
}

/** The tables of a folder of results or of a case's module, or a single table. */
function tablesOf(path: string): NamedTable[] {
  const place = resultsAt(path);
  const files = statSync(place).isFile() ? [place] : filesIn(place);
  return files.map((file) => {
    const table = tableAt(file, '');
    if (!table.names)
      throw new ShocklineError(`${file}: has no header. A history needs one, as in step,time,drag.`);
    return table;
  });
}

export function historySubject(runs: readonly NamedPath[], flags: PlotFlags): PlotSubject {
  checkKind(flags, false);
  const tables = runs.map(({ path }) => tablesOf(path));
  const measured = measuredNames(tables[0]);
  const names = distinct(flags.variable ?? measured.slice(0, MOST_USUAL));
  if (names.length === 0)
    throw new ShocklineError(`${tables[0][0].file}: has nothing to draw but steps and times.`);
  if (!flags.variable && measured.length > MOST_USUAL)
    print(`Drawing ${names.join(', ')}. With -v, there are also: ${measured.slice(MOST_USUAL).join(', ')}.`);
  const entries = runs.flatMap(({ label }, i) =>
    names.flatMap((panel) =>
      historySections(tables[i], panel, flags.against ?? 'time').map(
        (section): Series => ({ kind: 'run', source: label, panel, section }),
      ),
    ),
  );
  return {
    frames: [entries],
    directory: dirname(tables[0][0].file),
    known: historyNames(tables[0]),
    axisNamed: (name) => (name === 't' ? 'time' : name),
  };
}
