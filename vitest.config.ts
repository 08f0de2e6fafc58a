import { defineConfig } from 'vitest/config';

// Dawn crashes in worker threads, so each test file gets a process.
export default defineConfig({
  test: { include: ['test/**/*.test.ts'], pool: 'forks', testTimeout: 120_000, maxWorkers: 2 },
});
