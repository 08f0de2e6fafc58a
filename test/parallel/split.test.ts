import { expect, test } from 'vitest';
import { shareOf } from '../../src/driver/batching.js';
import { adapterInTurn } from '../../src/node/gpu/adapters.js';
import { findLauncher } from '../../src/node/mpi/launcher.js';
import { chooseSplit } from '../../src/parallel/split.js';
import { copyOf, filesIn, shockline } from '../support/folders.js';

test('iproc holds where it fits, and otherwise the halos are kept small', () => {
  const cube = [96, 96, 96];
  expect(chooseSplit(4, cube, [32, 32, 32], [4, 1, 1])).toEqual([4, 1, 1]);
  expect(chooseSplit(2, cube, [32, 32, 32], [4, 1, 1])).toEqual([1, 1, 2]);
  expect(chooseSplit(64, cube, [32, 32, 32], [1, 1, 1])).toEqual([4, 4, 4]);
  expect(chooseSplit(6, [600, 10], [200, 3], [1, 6])).toEqual([6, 1]);
  expect(chooseSplit(4, [64, 64], [21, 21], [1, 1], 1)).toEqual([4, 1]);
  expect(() => chooseSplit(7, [10, 10], [3, 3], [1, 1])).toThrow(
    '10 x 10 points cannot be split among 7 ranks',
  );
});

test('jobs are shared out by their cost', () => {
  expect([0, 1].map((worker) => shareOf([40, 80, 160, 320], worker, 2))).toEqual([[3], [0, 1, 2]]);
});

test('one process of a launcher needs no MPI', () => {
  expect([
    findLauncher({}),
    findLauncher({ PMI_SIZE: '1' }),
    findLauncher({ SLURM_STEP_NUM_TASKS: '8' })?.size,
  ]).toEqual([undefined, undefined, 8]);
});

test.each([
  [['run'], 'no MPI library loads as no-such-library'],
  [['check'], '"shockline check" does not use MPI'],
])('under a launcher, %j refuses to run as a copy', (args, message) => {
  const folder = copyOf('examples/sod');
  const { status, stderr } = shockline(folder, args, {
    OMPI_COMM_WORLD_SIZE: '2',
    SHOCKLINE_MPI_LIBRARY: 'no-such-library',
  });
  expect([status, stderr, filesIn(folder, /^op/)]).toEqual([1, expect.stringContaining(message), {}]);
});

test('ranks take the GPUs of their node in turn, also where those have one name', async () => {
  async function chosen(turn, names, hasLayer) {
    const events = [];
    const list = async ({ environment }) => {
      const { DRI_PRIME } = environment();
      const route = { flags: [], environment: () => void events.push(DRI_PRIME ?? 'by name') };
      const all = names.map((fullName) => ({ fullName, route, api: 'vulkan', software: false }));
      return DRI_PRIME && hasLayer ? [all[Number.parseInt(DRI_PRIME, 10)]] : all;
    };
    await adapterInTurn(turn, (warning) => events.push(warning.slice(0, 17)), list);
    return events;
  }
  expect(await chosen(1, ['A', 'B'], false)).toEqual(['by name']);
  expect(await chosen(5, ['A', 'A', 'A'], true)).toEqual(['2!']);
  expect(await chosen(1, ['A', 'A'], false)).toEqual(['ranks share one A', 'by name']);
});
