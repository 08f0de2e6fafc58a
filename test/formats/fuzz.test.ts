/** Damages real files at random, and takes each through the code that uses it. SHOCKLINE_FUZZ multiplies the tries. */
import { createHash } from 'node:crypto';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { npy } from '../../src/formats/array-output.js';
import { stlText } from '../../src/formats/stl/stl.js';
import { surfaceOf } from '../../src/geometry/surface.js';
import { readFolder } from '../../src/importers/hypar/folder.js';
import { defineCase, quantify, runJob, ShocklineError, trainRom, uniform } from '../../src/index.js';
import { NODE } from '../../src/node/platform.js';
import { planStep } from '../../src/solver/plan.js';
import { snapshotsIn } from '../../src/studies/rom/sources.js';
import { bodyOf, sphere } from '../support/bodies.js';
import { CPU } from '../support/cases.js';
import { contents, memoryFile, memoryFolder, ROOT, scratch } from '../support/folders.js';
import { SLOW } from '../support/tags.js';

const EFFORT = Number(process.env.SHOCKLINE_FUZZ ?? 1);
const OPTIONS = { ...SLOW, timeout: 120_000 * EFFORT };
const CASES = join(ROOT, 'test/fixtures/hypar');

const ODD_WORDS = [
  ...'0 -1 1 2 3 7 2.5 -0 1e-320 1e308 1e999 nan inf 65536 2147483648 99999999999 0x10 1,5 1d3'.split(' '),
  ...'begin end yes none periodic sponge __proto__ constructor # " \0 \uFEFF é ../x endsolid vertex'.split(
    ' ',
  ),
  '',
  '\n',
  'x'.repeat(5000),
];
const ODD_BYTES = [
  [0xff, 0xff, 0xff, 0x7f],
  [0xff, 0xff, 0xff, 0xff],
  [0, 0, 0, 0],
  [0, 0, 0x80, 0x7f],
  [0xf0, 0x7f],
];

/** Most of a file's structure is near its start. */
const place = fc.oneof(fc.nat(120), fc.nat());
const inWords = (change) => (bytes) =>
  Buffer.from(change(bytes.toString('latin1').split(/(?<=\s)(?=\S)/)).join(''), 'latin1');
const damage = fc.oneof(
  {
    weight: 5,
    arbitrary: fc
      .tuple(place, fc.constantFrom(...ODD_WORDS))
      .map(([at, word]) => inWords((words) => words.with(at % words.length, `${word} `))),
  },
  fc
    .tuple(place, place)
    .map(([to, from]) =>
      inWords((words) => words.toSpliced(to % words.length, 0, words[from % words.length])),
    ),
  place.map((at) => (bytes) => bytes.subarray(0, at % (bytes.length + 1))),
  fc
    .tuple(place, fc.oneof(fc.constantFrom(...ODD_BYTES), fc.array(fc.nat(255), { maxLength: 4 })))
    .map(([at, patch]) => (bytes) => {
      const copy = Buffer.from(bytes);
      Buffer.from(patch).copy(copy, at % (bytes.length + 1));
      return copy;
    }),
);
const damaged = (bytes) =>
  fc
    .array(damage, { minLength: 1, maxLength: 3 })
    .map((steps) => steps.reduce((result, step) => step(result), bytes));

/** Each try must end well, or in a short message of ours. Some must be refused, or the damage has missed. */
async function fuzz(inputs, tries, use) {
  let refused = 0;
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await use(input);
    } catch (error) {
      if (!(error instanceof ShocklineError)) throw error;
      expect(error.message).toMatch(/^[^\0\n]{10,700}$/);
      refused++;
    }
  });
  await fc.assert(property, { seed: 14, numRuns: tries * EFFORT, endOnFailure: true });
  expect(refused).toBeGreaterThan(tries / 10);
}

function inputsOf(name) {
  const names = readdirSync(join(CASES, name)).filter((file) => /\.(inp|stl|petscrc)$/.test(file));
  return Object.fromEntries(names.map((file) => [file, contents(join(CASES, name), file)]));
}

const read = (files) => readFolder(memoryFolder(files), () => {});

test.each(readdirSync(CASES))('the keyword files and arrays of %s', OPTIONS, async (name) => {
  const files = inputsOf(name);
  const changes = fc
    .constantFrom('solver.inp', ...Object.keys(files))
    .chain((file) => damaged(files[file]).map((bytes) => ({ [file]: bytes })));
  await fuzz(changes, 40, (changed) =>
    planStep([read({ ...files, ...changed }).setup], { precision: 'f64' }, NODE.readShader),
  );
});

const joined = (pieces) => Buffer.concat([...pieces].map((piece) => Buffer.from(piece)));

test.each(['text', 'binary'])('a body in %s STL', OPTIONS, async (kind) => {
  const files = inputsOf('immersed-isothermal-viscous');
  const name = Object.keys(files).find((file) => file.endsWith('.stl'));
  const centre = read(files).case.grid.map((x) => x[x.length >> 1]);
  const surface = surfaceOf(bodyOf(sphere(0.2, 1))).map(({ normal, corners }) => ({
    normal,
    corners: corners.map((corner) => corner.map((x, axis) => x + centre[axis])),
  }));
  const facets = surface.flatMap(({ normal, corners }) => [
    Float32Array.from([normal, ...corners].flat()).buffer,
    new ArrayBuffer(2),
  ]);
  const whole = joined(
    kind === 'text'
      ? stlText(surface)
      : [new ArrayBuffer(80), Int32Array.of(surface.length).buffer, ...facets],
  );
  expect(read({ ...files, [name]: whole }).setup.body.surface.length).toBe(surface.length);
  await fuzz(damaged(whole), 300, (bytes) => read({ ...files, [name]: bytes }));
});

test('snapshots and their parameters in .npy', OPTIONS, async () => {
  const array = (nvars, ...size) => {
    const values = Float64Array.from({ length: size.reduce((a, b) => a * b, nvars) }, (_, i) => Math.sin(i));
    return joined(npy({ grid: size.map((count) => new Float64Array(count)), nvars, values }));
  };
  const pair = [array(2, 5, 6), array(2, 1)];
  const open = ([runs, table]) =>
    snapshotsIn(memoryFile('runs.npy', runs), memoryFile('table.npy', table), {});
  expect(open(pair)).toBeTypeOf('object');
  await fuzz(
    fc.nat(1).chain((i) => damaged(pair[i]).map((bytes) => pair.with(i, bytes))),
    2000,
    open,
  );
});

/** A file whose header has one entry changed or dropped, and whose hash is right all the same. */
function forged(bytes) {
  const start = bytes.indexOf('\n') + 5;
  const end = start + bytes.readInt32LE(start - 4);
  const text = bytes.toString('utf8', start, end);
  let entries = 0;
  JSON.parse(text, (_, value) => entries++ * 0 || value);
  const odd = fc.constantFrom(undefined, null, -1, 0, 1, 0.5, 1e300, '', 'text', '../x', true, [], [[]], {});
  return fc.tuple(fc.nat(entries - 2), odd).map(([chosen, replacement]) => {
    let seen = 0;
    const header = Buffer.from(
      JSON.stringify(JSON.parse(text, (_, value) => (seen++ === chosen ? replacement : value))),
    );
    const record = joined([
      bytes.subarray(0, start - 4),
      Int32Array.of(header.length).buffer,
      header,
      bytes.subarray(end, -32),
    ]);
    return joined([record, createHash('sha256').update(record).digest()]);
  });
}

const wave = (height) => ({
  model: 'burgers',
  domain: [[0, 1]],
  cells: 8,
  initial: (x) => height * x,
  scheme: 'sd2',
  end: 0.1,
});
const ROM = { parameters: { height: [1, 2] }, runs: 2, outputs: 4, hidden: [4], latent: 2 };
const WORK = {
  run: (out, _, more) =>
    runJob(defineCase({ ...wave(1), end: 0.1 * more, outputs: 2 * more, probes: [[0.5]] })(), {
      ...CPU,
      out,
      resume: true,
      checkpointEvery: 0,
    }),
  study: (_, checkpoint, more) =>
    quantify(
      defineCase({ height: uniform(1, 2) }, ({ height }) => wave(height)),
      { ...CPU, samples: [4 * more, 3 * more], checkpoint },
    ),
  training: (_, checkpoint, more) =>
    trainRom(
      defineCase({ height: 1 }, ({ height }) => wave(height)),
      { ...CPU, ...ROM, iterations: 5 * more, checkpoint },
    ),
};

test.each(Object.keys(WORK))('the checkpoint of a %s', OPTIONS, async (kind) => {
  const folder = scratch();
  const path = join(folder, 'checkpoint.shockline');
  await WORK[kind](folder, path, 1);
  const whole = contents(folder, 'checkpoint.shockline');
  await fuzz(fc.oneof(damaged(whole), forged(whole), forged(whole)), 150, (bytes) => {
    writeFileSync(path, bytes);
    return WORK[kind](folder, path, 2);
  });
});
