/** Schedulers give a job its GPUs through CUDA_VISIBLE_DEVICES, which Vulkan ignores. This follows CUDA's rules. */
import type { VulkanDevice } from './vulkan.js';

export interface Gpu {
  readonly fullName: string;
  readonly device?: VulkanDevice;
}

export const isNvidia = ({ fullName, device }: Gpu): boolean =>
  device ? device.vendor === 0x10de : /nvidia|geforce|quadro|tesla/i.test(fullName);

/** In CUDA's order, if that is known. It puts the fastest first, and otherwise goes by the PCI address. */
function numbered<T extends Gpu>(gpus: readonly T[], order: string | undefined): readonly T[] | undefined {
  if (gpus.length === 1) return gpus;
  const goesByBus = order === 'PCI_BUS_ID' || gpus.every(({ fullName }) => fullName === gpus[0].fullName);
  if (!goesByBus || !gpus.every(({ device }) => device?.bus)) return undefined;
  return gpus.toSorted((a, b) => (`${a.device?.bus}` < `${b.device?.bus}` ? -1 : 1));
}

/** The entries of the variable. They end before an invalid entry, such as -1. */
export function namedIn(list: string): string[] {
  const entries = list.split(',').map((entry) => entry.trim());
  const end = entries.findIndex((entry) => !/^(\d+$|GPU-|MIG-)/.test(entry));
  return [...new Set(end < 0 ? entries : entries.slice(0, end))];
}

/** NVIDIA's GPUs that the variable names, in its order, or why they cannot be told. */
export function visibleOf<T extends Gpu>(gpus: T[], variables: NodeJS.ProcessEnv): readonly T[] | string {
  const { CUDA_VISIBLE_DEVICES: list = '', CUDA_DEVICE_ORDER: order } = variables;
  const named = namedIn(list);
  const [inOrder, visible] = [numbered(gpus, order), [] as T[]];
  if (!inOrder && gpus.every((_, number) => named.includes(`${number}`))) return gpus;
  for (const entry of named) {
    if (entry.startsWith('MIG-')) return 'Vulkan cannot use a MIG partition';
    const uuid = /^GPU-(.+)/.exec(entry)?.[1].replaceAll('-', '').toLowerCase();
    if (!uuid && !inOrder)
      return "CUDA's numbers for these GPUs are not known. Name them by UUID, or set CUDA_DEVICE_ORDER=PCI_BUS_ID";
    const gpu = uuid ? gpus.find(({ device }) => device?.uuid.startsWith(uuid)) : inOrder?.[Number(entry)];
    if (!gpu) return `Vulkan shows no GPU ${entry}`;
    visible.push(gpu);
  }
  return visible;
}
