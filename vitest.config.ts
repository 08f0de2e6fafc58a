import { defineConfig } from 'vitest/config';

// Dawn crashes in worker threads, so each test file gets a process.
const tags = [{ name: 'slow', description: 'Only "npm run test:all" runs these.' }];
const common = { pool: 'forks', testTimeout: 120_000, tags } as const;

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
