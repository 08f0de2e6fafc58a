/** Lists and opens the adapters of WebGPU: hardware first, then llvmpipe, then SwiftShader. */

import type { AdapterInfo } from '../../api.js';
import { cached } from '../../arrays.js';
import type { Adapter } from '../../backends/gpu/runtime.js';
import { webGpuAdapter } from '../../backends/gpu/webgpu/adapter.js';
import type { Notify } from '../../errors.js';
import { quote, ShocklineError } from '../../errors.js';
import { type Listed, listOn, openOn, type Route } from './dawn.js';
import { prepareSwiftShader } from './swiftshader.js';
import { type Gpu, isNvidia, visibleOf } from './visible.js';
import { selectorsOf, vulkanDevices } from './vulkan.js';

const NATIVE: Route = { flags: [], environment: () => ({}) };
const OPENGL: Route = {
  flags: ['backend=opengles'],
  environment: () => (process.platform === 'linux' ? { EGL_PLATFORM: 'surfaceless' } : undefined),
};
const SWIFTSHADER: Route = {
  flags: ['backend=vulkan'],
  environment() {
    const manifest = prepareSwiftShader();
    return manifest ? { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest } : undefined;
  },
};

const SOFTWARE = /llvmpipe|softpipe|swiftshader|basic render/i;
const SEPARATION =
  'On Linux, a recent mesa-vulkan-drivers can single it out (see docs/machines.md). ' +
  'Or let the process see only that GPU, as "srun --gpus-per-task=1" and "docker run --gpus device=N" do.';

export interface Candidate extends AdapterInfo, Gpu {
  readonly route: Route;
  /** The earlier adapter that Dawn would open when given this adapter's name. */
  readonly hiddenBy?: string;
  /** Whether another GPU has the same name. */
  readonly hasNamesake: boolean;
}

export const WEBGPU_DRIVERS = { listOn, openOn, vulkanDevices, variables: process.env };

/** One GPU may be listed once for each API, and only its first API counts. */
function candidatesOf(route: Route, all: readonly Listed[]): Candidate[] {
  return all.flatMap(({ api, fullName }, i) => {
    if (all.find((other) => other.fullName === fullName)?.api !== api) return [];
    const software = SOFTWARE.exec(fullName)?.[0];
    const hiddenBy = all.slice(0, i).find((other) => other.fullName.includes(fullName))?.fullName;
    if (software && hiddenBy) return [];
    const hasNamesake = all.some((other, j) => j !== i && other.fullName === fullName && other.api === api);
    const name = software ?? fullName;
    return { route, api, fullName, name, software: Boolean(software), hiddenBy, hasNamesake };
  });
}

export class WebGpuAdapters {
  private readonly listed = new Map<Route, Promise<Candidate[]>>();
  private readonly routes = new Map<Candidate, Promise<Route | undefined>>();

  constructor(private readonly drivers: typeof WEBGPU_DRIVERS) {}

  /** The hardware that the system's own interface reaches. Throws if Dawn does not load. */
  async native(warn: Notify): Promise<Candidate[]> {
    const hardware = (await this.on(NATIVE)).filter(({ software }) => !software);
    return this.visible(hardware, warn);
  }

  /** All other adapters, in groups, best first. Later routes are probed only if the caller goes on. */
  async *others(warn: Notify): AsyncGenerator<Candidate[]> {
    const seen = new Set<string>();
    function fresh(found: readonly Candidate[], software: boolean): Candidate[] {
      const added = found.filter((one) => one.software === software && !seen.has(one.fullName));
      for (const { fullName } of added) seen.add(fullName);
      return added;
    }
    const native = await this.on(NATIVE);
    const hardware = fresh(native, false);
    const visible = this.visible(hardware, () => {});
    const opengl = await this.on(OPENGL);
    // OpenGL must not lead to a GPU that has been withheld.
    const others = fresh(opengl, false).filter((one) => visible.length === hardware.length || !isNvidia(one));
    yield this.visible(others, warn);
    yield [...fresh(opengl, true), ...fresh(native, true)];
    yield fresh(await this.on(SWIFTSHADER), true);
  }

  async openChosen(candidate: Candidate, wanted: string | number): Promise<Adapter> {
    const route = await this.routeTo(candidate);
    const adapter = route && (await this.open(candidate, route));
    if (adapter) return adapter;
    const reason = route
      ? 'SHOCKLINE_DEBUG=1 shows what its driver says.'
      : `Dawn selects by name, and would open the first ${candidate.hiddenBy} in its place. ${SEPARATION}`;
    throw new ShocklineError(`adapter ${quote(wanted)}, ${candidate.name}, cannot be opened. ${reason}`);
  }

  /** The first of a group that opens. `instead` may give another way to a GPU that Dawn cannot single out. */
  async openFirst(
    group: readonly Candidate[],
    warn: Notify,
    instead: (candidate: Candidate) => Promise<Adapter | undefined>,
  ): Promise<[Candidate, Adapter] | undefined> {
    for (const candidate of group) {
      const { name, hiddenBy, software } = candidate;
      const route = await this.routeTo(candidate);
      const same = route ? undefined : await instead(candidate);
      if (same) return [candidate, same];
      if (!route)
        warn(
          `the ${name} that is meant for this run cannot be opened, so it takes the first ${hiddenBy}, ` +
            `which another rank or another job may be using. ${SEPARATION}`,
        );
      const opened = route ? candidate : { ...candidate, name: hiddenBy ?? name };
      const adapter = await this.open(opened, route ?? candidate.route);
      if (adapter) return [candidate, adapter];
      if (!software) warn(`${name} cannot be opened, and is passed over. "shockline doctor" may tell why.`);
    }
    return undefined;
  }

  private on(route: Route): Promise<Candidate[]> {
    return cached(this.listed, route, async () => {
      const found = candidatesOf(route, await this.drivers.listOn(route));
      const isAllotted = this.drivers.variables.CUDA_VISIBLE_DEVICES !== undefined;
      const isUnclear = (one: Candidate): boolean => isAllotted || Boolean(one.hiddenBy);
      if (!found.some((one) => one.api === 'vulkan' && !one.software && isUnclear(one))) return found;
      const devices = await this.drivers.vulkanDevices().catch(() => []);
      return found.map((one) => {
        const namesakes = found.filter(({ fullName }) => fullName === one.fullName);
        const matching = devices.filter(({ name }) => name === one.fullName);
        const device = matching.length === namesakes.length ? matching[namesakes.indexOf(one)] : undefined;
        return { ...one, device };
      });
    });
  }

  private visible(gpus: Candidate[], warn: Notify): Candidate[] {
    const { variables } = this.drivers;
    const list = variables.CUDA_VISIBLE_DEVICES;
    if (list === undefined || !gpus.some(isNvidia)) return gpus;
    const visible = visibleOf(gpus.filter(isNvidia), variables);
    if (typeof visible !== 'string') return [...visible, ...gpus.filter((one) => !isNvidia(one))];
    warn(
      `CUDA_VISIBLE_DEVICES=${quote(list)} is not followed, so the run may take another job's GPU: ${visible}.`,
    );
    return gpus;
  }

  /** A route on which Dawn opens this very GPU. Vulkan confirms it, since a selector that fails does so silently. */
  private routeTo(candidate: Candidate): Promise<Route | undefined> {
    const { route, fullName, hiddenBy, device } = candidate;
    return cached(this.routes, candidate, async () => {
      if (!hiddenBy) return route;
      for (const selector of device ? selectorsOf(device) : []) {
        const devices = await this.drivers.vulkanDevices(selector);
        const first = devices.find(({ name }) => name.includes(fullName));
        if (first?.uuid !== device?.uuid || first?.bus !== device?.bus) continue;
        const selecting = { ...route, environment: () => selector };
        const listed = (await this.drivers.listOn(selecting)).find((one) => one.fullName.includes(fullName));
        if (listed?.fullName === fullName) return selecting;
      }
      return undefined;
    });
  }

  private async open({ name, fullName, software }: Candidate, route: Route): Promise<Adapter | undefined> {
    const opened = await this.drivers.openOn(route, fullName).catch(() => undefined);
    return opened && webGpuAdapter({ ...opened, name, software });
  }
}
