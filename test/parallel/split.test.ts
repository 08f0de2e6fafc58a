import { expect, test } from 'vitest';
import { shareOf } from '../../src/driver/batching.js';
import { chooseSplit } from '../../src/parallel/split.js';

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
