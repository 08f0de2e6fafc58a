import { spawnSync } from 'node:child_process';

/** Those that this machine has. The tests of native code need one, and CI names those that must be there. */
export const COMPILERS = ['gcc', 'clang'].filter(
  (name) => process.platform !== 'win32' && spawnSync(name, ['--version']).status === 0,
);
