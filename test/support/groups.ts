import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ADR, cells, makeCase, wave } from './cases.js';
import { edit, folderOf } from './folders.js';

/** A folder with simulation.inp. The cases may differ in their arrays and sizes. */
export function ensembleOf(cases) {
  const folder = folderOf(cases[0]);
  const sizes = cases.flatMap(({ grid }) => grid.map((x) => x.length));
  edit(folder, 'solver.inp', /size .*/, `size ${sizes.join(' ')}`);
  edit(folder, 'solver.inp', /iproc .*/, '');
  writeFileSync(join(folder, 'simulation.inp'), `begin\n nsims ${cases.length}\nend\n`);
  cases.forEach((given, i) => {
    const own = folderOf(given);
    for (const root of ['initial', 'boundary', ...(given.exact ? ['exact'] : [])])
      cpSync(join(own, `${root}.inp`), join(folder, `${root}_${i}.inp`));
  });
  return folder;
}

/** A wave that crosses a square or a cube, on sparse grids. */
export function sparseWave(size, keywords = '', changes = {}) {
  const at =
    (t) =>
    (...x) =>
      x.reduce((value, one) => value * wave(one - t), 1);
  const solver = {
    hyp_space_scheme: 'upw5',
    op_file_format: 'binary',
    screen_op_iter: 10,
    file_op_iter: 10,
    ...changes.solver,
  };
  const given = {
    model: ADR,
    grid: size.map((n) => cells(n)),
    initial: at(0),
    exact: at(0.1),
    physics: { advection: size.map(() => 1) },
  };
  const folder = folderOf(makeCase({ ...given, end: 0.1, steps: 20, ...changes, solver }));
  writeFileSync(join(folder, 'sparse_grids.inp'), `begin\n${keywords}\nend\n`);
  return folder;
}
