/** Where NVRTC may be installed: in a toolkit, a conda environment, pip's wheels or the system. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, dirname, join } from 'node:path';
import { ifPossible } from '../../errors.js';

export interface NvrtcFile {
  /** A bare name is left to the system's loader. */
  readonly path: string;
  /** The libraries of built-in functions beside it. NVRTC opens one by its bare name, which the loader may not find. */
  readonly builtins: readonly string[];
}

const LINUX = {
  /** Only names with a version: a plain libnvrtc.so may be a stub for the linker. */
  library: /^libnvrtc\.so\.\d/,
  builtins: /^libnvrtc-builtins\.so\.\d/,
  nvcc: 'nvcc',
  /** The folders of libraries in a toolkit or an environment. */
  folders: ['lib64', 'lib', 'lib/python3*/site-packages/nvidia/cu*/lib'],
  /** The usual places of toolkits lie under this folder. */
  system: '/',
  toolkits: ['usr/local/cuda', 'usr/local/cuda-*', 'opt/cuda'],
  searchPath: 'LD_LIBRARY_PATH',
  bareNames: ['libnvrtc.so.13', 'libnvrtc.so.12', 'libnvrtc.so.11.2'],
};

const WINDOWS: typeof LINUX = {
  library: /^nvrtc64_\d+_0\.dll$/i,
  builtins: /^nvrtc-builtins64_\d+\.dll$/i,
  nvcc: 'nvcc.exe',
  folders: [
    'bin/x64',
    'bin',
    'Library/bin/x64',
    'Library/bin',
    'Lib/site-packages/nvidia/cu*/bin/x86_64',
    'Lib/site-packages/nvidia/cu*/bin',
  ],
  system: 'C:/Program Files',
  toolkits: ['NVIDIA GPU Computing Toolkit/CUDA/v*'],
  searchPath: 'PATH',
  bareNames: [],
};

const TOOLKIT_VARIABLES = ['CUDA_PATH', 'CUDA_HOME', 'CUDA_ROOT', 'CUDATOOLKIT_HOME'];

/** The latest version comes first. */
const namesIn = (folder: string): string[] =>
  (ifPossible(() => readdirSync(folder)) ?? []).sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));

/** The paths under a root that fit a pattern, whose parts may end in a star. */
function expanded(root: string, pattern: string): string[] {
  const fitting = (folder: string, part: string): string[] =>
    part.endsWith('*') ? namesIn(folder).filter((name) => name.startsWith(part.slice(0, -1))) : [part];
  const descend = (folders: string[], part: string): string[] =>
    folders.flatMap((folder) => fitting(folder, part).map((name) => join(folder, name)));
  return pattern.split('/').reduce(descend, [root]);
}

/** Each file once, in the order in which to try them. */
export function nvrtcFiles(
  variables: NodeJS.ProcessEnv = process.env,
  platform: NodeJS.Platform = process.platform,
): NvrtcFile[] {
  const installation = platform === 'win32' ? WINDOWS : LINUX;
  const listed = (name: string): string[] => variables[name]?.split(delimiter).filter(Boolean) ?? [];
  const foldersOf = (roots: readonly string[]): string[] =>
    roots.flatMap((root) => installation.folders.flatMap((folder) => expanded(root, folder)));
  const besideNvcc = listed('PATH')
    .map((folder) => join(folder, installation.nvcc))
    .filter((nvcc) => existsSync(nvcc))
    .map((nvcc) => dirname(dirname(realpathSync(nvcc))));
  const folders = [
    ...foldersOf(TOOLKIT_VARIABLES.flatMap(listed)),
    ...foldersOf(listed('NVHPC_ROOT').map((root) => join(root, 'cuda'))),
    ...foldersOf([...besideNvcc, ...listed('CONDA_PREFIX'), ...listed('VIRTUAL_ENV')]),
    ...listed(installation.searchPath),
    ...foldersOf([
      ...installation.toolkits.flatMap((pattern) => expanded(installation.system, pattern)),
      join(homedir(), '.local'),
    ]),
  ];
  const files = new Map<string, NvrtcFile>();
  for (const folder of folders.filter((one) => basename(one) !== 'stubs')) {
    const names = namesIn(folder);
    const fitting = (pattern: RegExp): string[] =>
      names
        .filter((name) => pattern.test(name))
        .flatMap((name) => ifPossible(() => realpathSync(join(folder, name))) ?? []);
    for (const path of fitting(installation.library))
      if (!files.has(path)) files.set(path, { path, builtins: [...new Set(fitting(installation.builtins))] });
  }
  return [...files.values(), ...installation.bareNames.map((path) => ({ path, builtins: [] }))];
}
