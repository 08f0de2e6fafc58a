/** The text of each file in shaders/. The bundle for browsers has a module with all the texts in place of this one. */
import { readFileSync } from 'node:fs';

export const readShader = (path: string): string =>
  readFileSync(new URL(`../shaders/${path}`, import.meta.url), 'utf8');
