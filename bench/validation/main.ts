/** `npm run validate` runs the classic cases and the gallery's flows, and writes their tables into docs/validation.md, and its pictures. */
import { readFileSync, writeFileSync } from 'node:fs';
import { defineCase, type Problem, type Result, run, type SimulationOptions } from '../../dist/index.js';
import { png } from '../../dist/node/pictures.js';
import { type Figure, figureApart } from '../../dist/plot/figure.js';
import { linePen, type Panel, pointPen } from '../../dist/plot/panel.js';
import { type Classic, componentOf, exactOf, type Trial } from './classic.js';
import { findingsOf, isMet } from './flows/flow.js';
import { FLOWS } from './flows/index.js';
import { GAS } from './gas.js';
import { PLASMA } from './plasma.js';
import { WATER } from './water.js';

const DOCS = new URL('../../docs/', import.meta.url);
const PAGE = new URL('validation.md', DOCS);
const TABLES = { Gas: GAS, Plasma: PLASMA, Water: WATER };

/** The cases that each picture shows. */
const PICTURES = {
  tubes: ['Toro 1, a sonic fan', 'Toro 5, a standing contact', 'Noh, plane'],
  noh: ['Noh, cylindrical'],
  shores: ['Ritter, a dam break onto a dry bed', 'Thacker, 5 periods in a channel'],
};

async function tried({ problem }: Classic, options: SimulationOptions): Promise<Trial> {
  const caseWith = (changes: Partial<Problem>): Trial['given'] =>
    defineCase({ ...problem, outputs: 1, ...changes })();
  const solve = (changes: Partial<Problem>): Promise<Result> =>
    run(caseWith(changes), { ...options, onWarning() {} });
  return { given: caseWith({}), result: await solve({}), solve };
}

/** The first variable: on a line as dots, under the exact solution. */
function panelOf(name: string, trial: Trial): Panel {
  const { result } = trial;
  const values = componentOf(result, 0);
  const axes = result.grid.map((x, axis) => ({ name: 'xy'[axis], x: Float64Array.from(x) }));
  const title = `${name.split(',')[0]}: ${result.variables[0]}`;
  const found = { name: title, axes, values, cuts: [], pen: { ...pointPen(0), colour: '#d95f02' } };
  const exact = axes.length > 1 ? [] : [{ ...found, values: exactOf(trial, 0), pen: linePen(0) }];
  return { name: title, layers: [found, ...exact] };
}

const shown = (error: number): string => (error === 0 ? '0' : error.toExponential(1));

/** Puts rows in place of the table that opens a section of the page. */
function writeTable(heading: string, headings: readonly string[], rows: readonly string[][]): void {
  const table = [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`);
  const place = new RegExp(`(?<=## ${heading}\n\n)(\\|.*\n)*`);
  writeFileSync(
    PAGE,
    readFileSync(PAGE, 'utf8').replace(place, () => table.join('')),
  );
}

const draw = async (name: string, figure: Figure): Promise<void> =>
  writeFileSync(new URL(`pictures/${name}.png`, DOCS), await png(figure));

async function validateClassics(): Promise<void> {
  const panels = new Map<string, Panel>();
  for (const [heading, classics] of Object.entries(TABLES)) {
    const rows: string[][] = [];
    for (const [name, classic] of Object.entries(classics)) {
      const trials = [await tried(classic, { backend: 'cpu' }), await tried(classic, { precision: 'f32' })];
      const errors: number[] = [];
      for (const trial of trials) errors.push(await classic.measure.of(trial));
      if (!errors.every((error) => error <= classic.most)) process.exitCode = 1;
      const cells = trials[0].result.grid.map((x) => x.length).join(' × ');
      rows.push([name, cells, classic.measure.name, ...errors.map(shown)]);
      console.log(`${name}: ${errors.map(shown).join(', ')} (at most ${classic.most})`);
      panels.set(name, panelOf(name, trials[0]));
    }
    writeTable(heading, ['Case', 'Cells', 'Measure', 'CPU f64', 'GPU f32'], rows);
  }
  for (const [file, names] of Object.entries(PICTURES))
    await draw(file, figureApart({ panels: names.map((name) => panels.get(name) as Panel), notes: [] }));
}

async function validateFlows(): Promise<void> {
  const rows: string[][] = [];
  for (const [name, flow] of Object.entries(FLOWS)) {
    const cpu = await findingsOf(flow, { backend: 'cpu' });
    for (const [i, mark] of cpu.marks.entries()) {
      if (!isMet(mark)) process.exitCode = 1;
      const figures = [mark.right, mark.found].map((value) =>
        mark.right === 0 ? shown(value) : String(Number(value.toPrecision(4))),
      );
      rows.push([i ? '' : `\`${name}\``, mark.name, ...figures]);
      console.log(`${name}: ${mark.name}: ${figures.join(', ')}${isMet(mark) ? '' : ' (too far)'}`);
    }
    await draw(`validation/${name}`, figureApart({ panels: [cpu.panel], notes: [] }, { size: [300] }));
  }
  writeTable('Flows of the gallery', ['Case', 'Measure', 'Known', 'CPU f64'], rows);
}

const PARTS: Readonly<Record<string, () => Promise<void>>> = {
  classics: validateClassics,
  flows: validateFlows,
};
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (wanted.every((name) => Object.hasOwn(PARTS, name))) for (const name of wanted) await PARTS[name]();
else {
  console.error(`Choose from: ${Object.keys(PARTS).join(', ')}.`);
  process.exitCode = 1;
}
