// Checks the shape of src/: imports go only down the layers, types included, and never in a circle.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** From the lowest up. A file belongs to the longest name that its path begins with. docs/architecture.md describes each. */
const LAYERS = [
  ['arrays.ts', 'errors.ts', 'printf.ts', 'shaders.ts'],
  ['input/'],
  ['mesh/'],
  ['spec/'],
  ['api.ts'],
  ['compiler/', 'geometry/', 'numerics/'],
  ['backends/', 'physics/', 'parallel/'],
  ['setup/'],
  ['kernels/'],
  ['schemes/'],
  ['boundaries/', 'solver/time/'],
  ['solver/diagnostics/'],
  ['solver/discretisation.ts'],
  ['solver/additive/', 'solver/recording/'],
  ['solver/', 'formats/'],
  ['importers/', 'plot/'],
  ['node/'],
  ['identity/', 'results/'],
  ['from-file/'],
  ['driver/'],
  ['studies/'],
  ['common.ts', 'library-options.ts'],
  ['index.ts', 'browser/', 'cli/'],
];
const MOST_FILES = 20;

const root = process.argv[2] ?? 'src';
const files = readdirSync(root, { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => /\.\w+$/.test(path));
const faults = [];

function layerOf(file) {
  const [name] = LAYERS.flat()
    .filter((start) => file.startsWith(start))
    .sort((a, b) => b.length - a.length);
  return { name, level: LAYERS.findIndex((names) => names.includes(name)) };
}

const imports = new Map();
for (const file of files) {
  const text = readFileSync(`${root}/${file}`, 'utf8');
  const targets = [...text.matchAll(/(?:from |import ?\(?\s*)'(\.[^']*)\.js'/g)].map(([, path]) =>
    posix.join(posix.dirname(file), `${path}.ts`),
  );
  imports.set(file, targets);
  const own = layerOf(file);
  if (!own.name) faults.push(`${file}: is in no layer. Add its folder to LAYERS.`);
  for (const target of own.name ? targets : []) {
    const { name, level } = layerOf(target);
    if (name !== own.name && level >= own.level)
      faults.push(`${file}: imports ${target}, but ${name} is not below ${own.name}.`);
  }
  if (text.includes('...{')) faults.push(`${file}: spreads an object literal. Write its members out.`);
}

const cleared = new Set();
function followImports(file, path) {
  if (path.includes(file))
    faults.push(`a circle: ${[...path.slice(path.indexOf(file)), file].join(' -> ')}.`);
  if (path.includes(file) || cleared.has(file)) return;
  for (const target of imports.get(file) ?? []) followImports(target, [...path, file]);
  cleared.add(file);
}
for (const file of files) followImports(file, []);

for (const folder of new Set(files.map((file) => posix.dirname(file)))) {
  const count = files.filter((file) => posix.dirname(file) === folder).length;
  if (count > MOST_FILES)
    faults.push(`${folder}/: has ${count} files, but may have ${MOST_FILES}. Split it.`);
}

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
