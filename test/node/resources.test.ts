import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ownResources, portionOf } from '../../src/node/resources.js';
import { ROOT, scratch } from '../support/folders.js';
import { ON_LINUX } from '../support/tags.js';

const MIB = 2 ** 20;

/** A machine with 64 processors, whose /proc and /sys hold some files. */
function machine(files) {
  const root = scratch();
  const all = {
    'sys/devices/system/cpu/online': '0-63',
    'proc/self/status': 'Cpus_allowed_list:\t0-127\n',
    ...files,
  };
  for (const [name, text] of Object.entries(all)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), `${text}\n`);
  }
  return portionOf(ownResources(root));
}

test('the tightest limit of a cgroup and its parents counts, less what is used and cannot be taken back', () => {
  expect(
    machine({
      'proc/self/cgroup': '0::/slurm/job/step',
      'proc/self/mountinfo': '30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw',
      'sys/fs/cgroup/slurm/job/step/memory.max': 'max',
      'sys/fs/cgroup/slurm/job/step/cpu.max': 'max 100000',
      'sys/fs/cgroup/slurm/job/memory.max': 100 * MIB,
      'sys/fs/cgroup/slurm/job/memory.current': 70 * MIB,
      'sys/fs/cgroup/slurm/job/memory.stat': `anon 1\nactive_file ${10 * MIB}\ninactive_file ${20 * MIB}`,
      'sys/fs/cgroup/slurm/job/cpu.max': '800000 100000',
      'sys/fs/cgroup/slurm/cpu.max': '350000 100000',
    }),
  ).toEqual({ bytes: 60 * MIB, cores: 3 });
});

test('version 1 is read too, also from inside a container', () => {
  expect(
    machine({
      'proc/self/cgroup': '4:memory:/docker/a/inner\n2:cpu,cpuacct:/docker/a\n1:cpuset:/',
      'proc/self/mountinfo': [
        '1 0 0:1 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset',
        '2 0 0:2 /docker/a /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory',
        '3 0 0:3 /docker/a /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct',
      ].join('\n'),
      'sys/fs/cgroup/memory/inner/memory.limit_in_bytes': '9223372036854771712',
      'sys/fs/cgroup/memory/memory.limit_in_bytes': 50 * MIB,
      'sys/fs/cgroup/memory/memory.usage_in_bytes': 20 * MIB,
      'sys/fs/cgroup/memory/memory.stat': `inactive_file ${MIB}\ntotal_inactive_file ${5 * MIB}`,
      'sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us': 50_000,
      'sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us': 100_000,
    }),
  ).toEqual({ bytes: 35 * MIB, cores: 1 });
});

test('without a quota, the cores are those of the affinity set that exist', () => {
  expect([machine({}).cores, machine({ 'proc/self/status': 'Cpus_allowed_list:\t2-5,9' }).cores]).toEqual([
    64, 5,
  ]);
});

test.runIf(ON_LINUX)('a process that is pinned to one processor has one core', () => {
  const script = "console.log((await import('./dist/node/platform.js')).NODE.cores)";
  const args = ['-c', `${ownResources().affinity[0]}`, process.execPath, '--input-type=module', '-e', script];
  expect(spawnSync('taskset', args, { cwd: ROOT, encoding: 'utf8' }).stdout).toContain('1');
});

test('ranks divide only what they share', () => {
  const rank = (affinity, bytes = {}, cores = {}) => ({ affinity, cores, bytes: { machine: 900, ...bytes } });
  const shares = (all) => all.map((own) => Object.values(portionOf(own, all)));
  const eight = [0, 1, 2, 3, 4, 5, 6, 7];
  expect(shares([rank(eight), rank(eight)])).toEqual([
    [450, 4],
    [450, 4],
  ]);
  expect(shares([rank([0, 1, 2, 3]), rank([4, 5]), rank([4, 5])])).toEqual([
    [300, 4],
    [300, 1],
    [300, 1],
  ]);
  expect(
    shares([rank(eight, { job: 200, a: 50 }, { job: 4 }), rank(eight, { job: 200, b: 150 }, { job: 4 })]),
  ).toEqual([
    [50, 2],
    [100, 2],
  ]);
});
