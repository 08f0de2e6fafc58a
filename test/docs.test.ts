import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PICTURES } from '../scripts/pictures.mjs';
import { TYPE_NAMES } from '../src/importers/case/boundaries.js';
import {
  GLM_GEE_OPTIONS,
  MUSCL_OPTIONS,
  SOLVER_OPTIONS,
  TIME_SCHEMES,
  WENO_OPTIONS,
} from '../src/importers/case/keywords.js';
import { MODELS } from '../src/importers/case/models/index.js';
import { FOLDER_OPTIONS } from '../src/importers/hypar/folder-options.js';
import { ENSEMBLE_OPTIONS, SPARSE_GRID_OPTIONS } from '../src/importers/hypar/group-files.js';
import { LIBROM_OPTIONS } from '../src/importers/hypar/librom.js';
import { TIME_METHOD_OPTIONS } from '../src/importers/petsc/custom-methods.js';
import { PETSC_OPTIONS } from '../src/importers/petsc/options.js';
import { INTERPOLATIONS, LIMITERS, PARABOLIC_SCHEMES, RIEMANN_SOLVERS } from '../src/spec/schemes.js';
import { ARKIMEX } from '../src/spec/time/arkimex.js';
import { EMBEDDED_RUNGE_KUTTA } from '../src/spec/time/embedded.js';
import { GLM_GEE } from '../src/spec/time/glm-gee.js';
import { SSP } from '../src/spec/time/ssp.js';
import { NETWORK_OPTIONS, SAMPLING_OPTIONS } from '../src/studies/rom/plan.js';
import { ROOT } from './support/folders.js';

const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
/** The anchors that GitHub gives to a page's headings. */
const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each([
  ['models geometry', [MODELS, ...Object.values(MODELS).map(({ options }) => options)]],
  ['boundaries', [Object.fromEntries(TYPE_NAMES.map((name) => [name, name]))]],
  [
    'numerics',
    [
      INTERPOLATIONS,
      LIMITERS,
      RIEMANN_SOLVERS,
      PARABOLIC_SCHEMES,
      TIME_SCHEMES,
      GLM_GEE,
      WENO_OPTIONS,
      MUSCL_OPTIONS,
      GLM_GEE_OPTIONS,
    ],
  ],
  ['petsc', [PETSC_OPTIONS, TIME_METHOD_OPTIONS, ARKIMEX, EMBEDDED_RUNGE_KUTTA, SSP]],
  ['parallel', [ENSEMBLE_OPTIONS, SPARSE_GRID_OPTIONS]],
  ['reduced-models', [LIBROM_OPTIONS, NETWORK_OPTIONS, SAMPLING_OPTIONS]],
  ['input-files', [SOLVER_OPTIONS, FOLDER_OPTIONS]],
])('the page on %s names every choice and keyword', (page, tables) => {
  const text = [...page.split(' '), 'hypar'].map((name) => textOf(`docs/${name}.md`)).join();
  const names = tables.flatMap((table) => (Array.isArray(table) ? table : Object.keys(table)));
  expect(names.filter((name) => !new RegExp(`\`-?${name}[\` ]`).test(text))).toEqual([]);
});

test.each([
  'README.md',
  'CHANGELOG.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
])('the links in %s lead somewhere', (page) => {
  const links = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('every model opens with its equations', () => {
  const sections = textOf('docs/models.md').split(/^## /m);
  const isOpened = (name) =>
    sections.some((text) => text.includes('```math') && text.includes(`\`${name}\``));
  expect(Object.keys(MODELS).filter((name) => !isOpened(name))).toEqual([]);
});

test('the gallery shows every example, and the tutorial its module as it is', () => {
  const names = readdirSync(join(ROOT, 'examples/gallery')).flatMap(
    (file) => /^(.*)\.ts$/.exec(file)?.[1] ?? [],
  );
  expect(PICTURES.map(({ name }) => name)).toEqual(expect.arrayContaining(names));
  expect(textOf('docs/tutorial.md')).toContain(textOf('examples/tutorial.ts'));
});
