/** koffi calls C from Node. It is optional, so it is loaded only where it is needed. */
import { ShocklineError } from '../errors.js';

export type Koffi = Pick<typeof import('koffi'), 'address' | 'load'>;

export async function loadKoffi(): Promise<Koffi> {
  const { default: koffi } = await import('koffi').catch(({ message }: Error) => {
    throw new ShocklineError(
      `the package koffi does not load (${message.split('\n')[0]}). Install it with "npm install koffi".`,
    );
  });
  return koffi;
}
