import { expect, test } from 'vitest';
import { setUp } from '../../src/driver/launch.js';
import { checksumsOnGrid } from '../../src/identity/checksum.js';
import {
  changesOf,
  DURATION,
  entriesOf,
  identityOf,
  listedChanges,
  withoutPaths,
} from '../../src/identity/identity.js';
import { defineCase } from '../../src/index.js';
import { valuesIn } from '../../src/mesh/grid-array.js';
import { EARLIER_CASES } from './earlier-cases.js';

const setupOf = (problem) => setUp(defineCase(problem)(), {});
/** As it comes back from a file. */
const stored = (problem) => JSON.parse(JSON.stringify(identityOf(setupOf(problem))));
const changed = (first, change) => changesOf(stored(first), identityOf(setupOf({ ...first, ...change })));

const { tube, 'gas round a body': box } = EARLIER_CASES;
const outflow = (pressure) => ({
  boundaries: { left: 'slip-wall', right: { type: 'subsonic-outflow', pressure } },
});
const disc = (radius) => ({ body: { distance: (x, y) => Math.hypot(x - 0.6, y - 0.6) - radius } });

test.each([
  [
    tube,
    { physics: { gamma: 1.5 }, initial: (x) => [1 + x, 0, 5] },
    /^equations\S+gamma was 1.4, and is 1.5$/,
  ],
  [tube, { scheme: 'crweno5' }, /^space.scheme was weno5, and is crweno5$/],
  [tube, { positivity: false }, /^safeguards.positivity was not set, and is false$/],
  [tube, { initial: (x) => ({ density: 1 + x + 1e-12, pressure: 2 }) }, /^initial.0 differs$/],
  [tube, { model: 'burgers', initial: (x) => x }, /; and more$/],
  [
    { ...tube, ...outflow(({ t }) => 2 + t) },
    outflow(({ t }) => 2 + t * t),
    /^boundaries.1.varying.pressure/,
  ],
  [{ ...box, ...disc(0.15) }, disc(0.1501), /^body.depths differs$/],
])('a change is told by its entry (%#)', (first, change, words) => {
  expect(changed(first, {})).toEqual([]);
  expect(listedChanges(changed(first, change))).toMatch(words);
});

test('rounding, wording and hardware are no change', () => {
  const rounded = (x) => ({ density: (1 + x) * (1 + 2 * Number.EPSILON * Math.sign(x - 0.6)), pressure: 2 });
  expect(changed(tube, { initial: rounded, physics: { gamma: 1.4 + Number.EPSILON } })).toEqual([]);
  expect(changed(tube, { solver: { hyp_space_scheme: 'weno5', iproc: [2] } })).toEqual([]);
  const { wgsl, ...own } = EARLIER_CASES['own equations'];
  expect(changed({ ...own, wgsl }, { wgsl: { ...wgsl, name: 'other', line: 9 } })).toEqual([]);
});

test('a longer run differs only in its duration', () => {
  const pulse = { ...tube, ...outflow(({ t }) => 2 + t) };
  const longer = identityOf(setupOf({ ...pulse, end: 1 }), pulse.end);
  expect(changesOf(withoutPaths(stored(pulse), DURATION), withoutPaths(longer, DURATION))).toEqual([]);
});

test('the ranks that share a grid find the checksums of the whole', () => {
  const setup = setupOf({ ...box, cells: 300, body: undefined });
  const total = new Float64Array(2 * setup.nvars);
  const comm = { allreduce: (sums) => total.map((_, k) => (total[k] += sums[k])) };
  const [, shared] = [
    { start: [0, 0], size: [101, 300] },
    { start: [101, 0], size: [199, 300] },
  ].map((own) =>
    checksumsOnGrid(valuesIn(setup.initial, setup.grid.size, own), { ...setup, split: { own, comm } }),
  );
  expect(changesOf(entriesOf(shared), entriesOf(checksumsOnGrid(setup.initial, setup)))).toEqual([]);
});

test('a new entry of the specification counts once it is set', () => {
  const setup = setupOf(tube);
  const later = (levels) => identityOf({ ...setup, spec: { ...setup.spec, refine: { levels } } });
  expect(changesOf(stored(tube), later(undefined))).toEqual([]);
  expect(listedChanges(changesOf(stored(tube), later(3)))).toBe('refine.levels was not set, and is 3');
});

/** If this list changes, stored work no longer resumes until the stored formats get a new version with an upgrade. */
test('the entries of existing cases keep their paths', async () => {
  const paths = Object.values(EARLIER_CASES).flatMap((problem) => Object.keys(identityOf(setupOf(problem))));
  const kinds = [...new Set(paths.map((path) => path.replace(/\.\d+/g, '')))].sort();
  await expect(`${kinds.join('\n')}\n`).toMatchFileSnapshot('./entries.txt');
});
