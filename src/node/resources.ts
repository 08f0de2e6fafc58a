/** The memory and the cores that this process may use. Linux limits them through its control groups (cgroups). */
import { statSync } from 'node:fs';
import { availableParallelism, freemem, totalmem } from 'node:os';
import { posix } from 'node:path';
import { sum, times } from '../arrays.js';
import { textAt } from './files.js';

/** What is left under each limit, by a name that is the same for all processes under it. */
type Allowances = Readonly<Record<string, number>>;

export interface Resources {
  readonly bytes: Allowances;
  readonly cores: Allowances;
  /** The processors that it may run on. */
  readonly affinity: readonly number[];
}

/** The folders of the cgroup that has some controller, and of its parents. Version 2 has one group for all. */
function cgroupsOf(controller: string, root: string): string[] {
  const linesOf = (name: string): string[] => textAt(posix.join(root, 'proc/self', name))?.split('\n') ?? [];
  const mounts = linesOf('mountinfo').map((line) => line.split(' '));
  return linesOf('cgroup').flatMap((line) => {
    const [, controllers, path] = /^\d+:([^:]*):(.*)/.exec(line) ?? [];
    if (!path || !(controllers === '' || controllers.split(',').includes(controller))) return [];
    const mount = mounts.find((fields) =>
      controllers
        ? fields.at(-3) === 'cgroup' && fields.at(-1)?.split(',').includes(controller)
        : fields.at(-3) === 'cgroup2',
    );
    if (!mount) return [];
    // A container sees the tree from its own group down.
    const names = posix.relative(mount[3], path).split('/').filter(Boolean);
    const depth = names[0] === '..' ? 0 : names.length;
    return times(depth + 1, (level) => posix.join(root, mount[4], ...names.slice(0, level)));
  });
}

type Reader = (file: string) => string;

/** A group can take back what it has cached of files. */
function bytesLeft(read: Reader): number {
  const limit = Number.parseFloat(read('memory.max') || read('memory.limit_in_bytes'));
  const used = Number(read('memory.current') || read('memory.usage_in_bytes'));
  const pattern = read('memory.max') ? /^(?:in)?active_file (\d+)/gm : /^total_(?:in)?active_file (\d+)/gm;
  return Math.max(
    0,
    limit - used + sum([...read('memory.stat').matchAll(pattern)].map(([, bytes]) => Number(bytes))),
  );
}

function coresAllowed(read: Reader): number {
  const [quota, period] = (
    read('cpu.max') || `${read('cpu.cfs_quota_us')} ${read('cpu.cfs_period_us')}`
  ).split(' ');
  return Number(quota) > 0 ? Number(quota) / Number(period) : Number.NaN;
}

function limitsOf(controller: string, root: string, limitIn: (read: Reader) => number): Allowances {
  return Object.fromEntries(
    cgroupsOf(controller, root).flatMap((folder) => {
      const limit = limitIn((file) => textAt(posix.join(folder, file))?.trim() ?? '');
      return Number.isFinite(limit) ? [[`cgroup ${statSync(folder).ino}`, limit]] : [];
    }),
  );
}

/** Reads a list such as `0-3,8`. */
const processorsIn = (list: string): number[] =>
  list.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return times(last - first + 1, (i) => first + i);
  });

function affinityOf(root: string): number[] {
  const list = /^Cpus_allowed_list:\s*(\S+)/m.exec(textAt(posix.join(root, 'proc/self/status')) ?? '')?.[1];
  // The list may name processors that could be plugged in, but are not.
  const online = textAt(posix.join(root, 'sys/devices/system/cpu/online'))?.trim();
  if (!list) return times(availableParallelism(), (cpu) => cpu);
  const present = new Set(processorsIn(online || list));
  return processorsIn(list).filter((cpu) => present.has(cpu));
}

/** `root` is where /proc and /sys are found. */
export function ownResources(root: string = '/'): Resources {
  // Only Linux counts, as free, the memory that it can take back from its caches.
  const machine = process.platform === 'linux' ? freemem() : totalmem();
  return {
    bytes: { machine, ...limitsOf('memory', root, bytesLeft) },
    cores: limitsOf('cpu', root, coresAllowed),
    affinity: affinityOf(root),
  };
}

/** What one of the processes on a node gets, if the processes under a limit, or on a processor, divide it equally. */
export function portionOf(
  own: Resources,
  all: readonly Resources[] = [own],
): { bytes: number; cores: number } {
  const least = (kind: 'bytes' | 'cores'): number =>
    Math.min(
      ...Object.entries(own[kind]).map(
        ([name, limit]) => limit / all.filter((one) => name in one[kind]).length,
      ),
    );
  const processors = sum(
    own.affinity.map((cpu) => 1 / all.filter(({ affinity }) => affinity.includes(cpu)).length),
  );
  return {
    bytes: least('bytes'),
    cores: Math.max(1, Math.floor(Math.min(processors, least('cores')) + 1e-9)),
  };
}
