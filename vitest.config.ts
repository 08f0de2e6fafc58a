import { defineConfig } from 'vitest/config';

const tags = [{ name: 'slow', description: 'Only "npm run test:all" runs these.' }];
// Dawn crashes in worker threads, so the tests run in processes. Files share them, which saves a quarter of the time.
const common = { pool: 'forks', isolate: false, testTimeout: 120_000, tags } as const;

// The tests under mpiexec are apart, since installing MPI needs root.
export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...common, name: 'main', include: ['test/**/*.test.ts'], exclude: ['test/mpi/**'] } },
      { test: { ...common, name: 'mpi', include: ['test/mpi/*.test.ts'] } },
    ],
  },
});
