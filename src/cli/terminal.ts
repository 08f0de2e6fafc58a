import type { BackendInfo } from '../api.js';

export function print(line: string): void {
  process.stdout.write(`${line}\n`);
}

export function warn(message: string): void {
  process.stderr.write(`warning: ${message}\n`);
}

export function backendLine({ kind, device, precision }: BackendInfo): string {
  return `Backend: ${kind} (${device}), ${precision}`;
}
