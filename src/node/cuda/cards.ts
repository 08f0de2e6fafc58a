/** The GPUs that CUDA shows, in its own order. The driver itself follows CUDA_VISIBLE_DEVICES. */
import { times } from '../../arrays.js';
import { quote } from '../../errors.js';
import { namedIn } from '../gpu/visible.js';
import { result } from '../koffi.js';
import { CudaError, loadDriver, STATUS } from './driver.js';

export interface Card {
  /** Its `CUdevice`. */
  readonly device: number;
  readonly ordinal: number;
  readonly name: string;
  /** 32 hexadecimal digits. */
  readonly uuid: string;
  /** 90 for compute capability 9.0. */
  readonly capability: number;
  /** The newest CUDA that the driver serves: 13000 for 13.0. */
  readonly driverVersion: number;
  readonly bytes: number;
  /** Whether its f64 is faster than `mixed`. */
  readonly hasFastF64: boolean;
}

/** Values of `CUdevice_attribute`. */
const [MAJOR, MINOR, F32_OVER_F64] = [75, 76, 87];
/** `mixed` takes about three times as long as f32. Cards for computing have a ratio of 2, and the others of 32 or more. */
const FAST_F64_RATIO = 4;
const [NAME_BYTES, UUID_BYTES] = [256, 16];

/** Throws a `CudaError` if the driver does not load or start. */
export async function cudaCards(): Promise<Card[]> {
  const cu = await loadDriver();
  cu.cuInit(0);
  const count = result<number>(cu.cuDeviceGetCount);
  if (count === 0) throw new CudaError('there is no device', STATUS.noDevice);
  return times(count, (ordinal) => {
    const device = result<number>(cu.cuDeviceGet, ordinal);
    const attribute = (which: number): number => result(cu.cuDeviceGetAttribute, which, device);
    const [name, uuid] = [Buffer.alloc(NAME_BYTES), Buffer.alloc(UUID_BYTES)];
    cu.cuDeviceGetUuid_v2(uuid, device);
    cu.cuDeviceGetName(name, NAME_BYTES, device);
    return {
      device,
      ordinal,
      name: name.toString().split('\0')[0],
      uuid: uuid.toString('hex'),
      capability: 10 * attribute(MAJOR) + attribute(MINOR),
      driverVersion: result(cu.cuDriverGetVersion),
      bytes: Number(result(cu.cuDeviceTotalMem_v2, device)),
      hasFastF64: attribute(F32_OVER_F64) <= FAST_F64_RATIO,
    };
  });
}

/** Why CUDA has no cards. */
export interface CudaFault {
  /** The cause and the remedy. */
  readonly message: string;
  readonly hasDriver: boolean;
  /** Whether CUDA_VISIBLE_DEVICES is the cause. */
  readonly isHidden: boolean;
}

function remedied({ message, status }: CudaError): string {
  if (status === STATUS.noDevice) return "NVIDIA's driver finds no GPU. In a job, ask for one.";
  if (status !== undefined) return `NVIDIA's driver does not start: ${message}. "nvidia-smi" may tell why.`;
  if (message.includes('package koffi')) return message;
  return `${message}. If this machine has such a GPU, install driver 470 or later. In a container, add compute to NVIDIA_DRIVER_CAPABILITIES.`;
}

/** Explains an error of `cudaCards`. */
export function cudaFaultOf(error: CudaError, { CUDA_VISIBLE_DEVICES: list }: NodeJS.ProcessEnv): CudaFault {
  const isHidden = list !== undefined && (error.status === STATUS.noDevice || namedIn(list).length === 0);
  const message = isHidden
    ? `CUDA_VISIBLE_DEVICES=${quote(list)} hides every GPU of NVIDIA's. Name one in it, or unset it. In a job, ask for a GPU.`
    : remedied(error);
  return { message, hasDriver: error.status !== undefined, isHidden };
}
