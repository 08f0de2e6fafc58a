/** Asks Vulkan, through koffi, for what Dawn does not tell: which physical GPU is which. */
import type { LibraryHandle } from 'koffi';
import { type Koffi, loadKoffi } from '../koffi.js';
import { probing, type Variables } from './probing.js';

export interface VulkanDevice {
  readonly name: string;
  /** The numbers of its maker and of its model. */
  readonly vendor: number;
  readonly model: number;
  /** 32 hexadecimal digits. For NVIDIA, nvidia-smi prints the same. */
  readonly uuid: string;
  /** Its PCI address, as in `0000:3b:00.0`, if the driver tells it. */
  readonly bus?: string;
  /** Dawn takes only a device that has a queue for graphics. */
  readonly hasGraphics: boolean;
}

/** The structures of vulkan_core.h on a 64-bit machine: the number of each type, its size, and offsets within it. */
const APPLICATION = { type: 0, bytes: 48, apiVersion: 44 };
const INSTANCE = { type: 1, bytes: 64, application: 24 };
const PROPERTIES = { type: 1000059001, bytes: 840, vendor: 24, model: 28, name: 36 };
const IDENTITY = { type: 1000071004, bytes: 64, uuid: 16 };
const PCI_BUS = { type: 1000212000, bytes: 32, address: 16 };
const NEXT = 8;
const QUEUE_FAMILY_BYTES = 24;
const GRAPHICS = 1;
const VERSION_1_1 = (1 << 22) | (1 << 12);
const UNSET = 0xff;
const MOST = 64;

export const VULKAN_LOADER = process.platform === 'win32' ? 'vulkan-1.dll' : 'libvulkan.so.1';

function structure({ type, bytes }: { type: number; bytes: number }): Buffer {
  const memory = Buffer.from(new ArrayBuffer(bytes));
  memory.writeUInt32LE(type);
  return memory;
}

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

function describe(koffi: Koffi, loader: LibraryHandle, device: bigint): VulkanDevice {
  const [properties, identity, pci] = [PROPERTIES, IDENTITY, PCI_BUS].map(structure);
  properties.writeBigUInt64LE(koffi.address(identity), NEXT);
  identity.writeBigUInt64LE(koffi.address(pci), NEXT);
  pci.fill(UNSET, PCI_BUS.address);
  loader.func('void vkGetPhysicalDeviceProperties2(uint64_t, void *)')(device, properties);
  const [count, families] = [Uint32Array.of(MOST), Buffer.alloc(MOST * QUEUE_FAMILY_BYTES)];
  const listFamilies = loader.func('void vkGetPhysicalDeviceQueueFamilyProperties(uint64_t, void *, void *)');
  listFamilies(device, count, families);
  const [domain, bus, slot, part] = new Uint32Array(pci.buffer, PCI_BUS.address);
  return {
    name: properties.toString('utf8', PROPERTIES.name, properties.indexOf(0, PROPERTIES.name)),
    vendor: properties.readUInt32LE(PROPERTIES.vendor),
    model: properties.readUInt32LE(PROPERTIES.model),
    uuid: identity.toString('hex', IDENTITY.uuid, IDENTITY.uuid + 16),
    bus: bus > UNSET ? undefined : `${hex(domain, 4)}:${hex(bus, 2)}:${hex(slot, 2)}.${part}`,
    hasGraphics: families.some((flags, at) => at % QUEUE_FAMILY_BYTES === 0 && flags & GRAPHICS),
  };
}

/** The devices in Vulkan's order, under some variables. It fails where koffi or the loader is missing. */
export async function vulkanDevices(environment: Variables = {}): Promise<VulkanDevice[]> {
  const koffi = await loadKoffi();
  const loader = koffi.load(VULKAN_LOADER);
  return probing(environment, async () => {
    const [application, request] = [APPLICATION, INSTANCE].map(structure);
    application.writeUInt32LE(VERSION_1_1, APPLICATION.apiVersion);
    request.writeBigUInt64LE(koffi.address(application), INSTANCE.application);
    const [instance, devices] = [new BigUint64Array(1), new BigUint64Array(MOST)];
    // Without a driver, there is no instance.
    if (loader.func('int vkCreateInstance(void *, void *, void *)')(request, null, instance) !== 0) return [];
    try {
      const count = Uint32Array.of(MOST);
      const enumerate = loader.func('int vkEnumeratePhysicalDevices(uint64_t, void *, void *)');
      if (enumerate(instance[0], count, devices) < 0) return [];
      return Array.from(devices.subarray(0, count[0]), (device) => describe(koffi, loader, device));
    } finally {
      loader.func('void vkDestroyInstance(uint64_t, void *)')(instance[0], null);
      // This use keeps the memory alive while Vulkan holds its address.
      application.fill(0);
    }
  });
}

/** Variables that may bring a device to the front: for Mesa's device-selection layer, and for the loader itself. */
export function selectorsOf({ bus, vendor, model }: VulkanDevice): Variables[] {
  return [
    ...(bus ? [{ DRI_PRIME: `pci-${bus.replace(/[:.]/g, '_')}` }] : []),
    { VK_LOADER_DEVICE_SELECT: `0x${hex(vendor, 4)}:0x${hex(model, 4)}` },
  ];
}
