/** Lets Node import a case's module from anywhere, in TypeScript too. */
import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

/** The module gets the Shockline that runs it, whether or not one is installed beside it. */
export const resolve: ResolveHook = (specifier, context, next) =>
  next(specifier === 'shockline' ? new URL('../index.js', import.meta.url).href : specifier, context);

/** Sucrase takes out the types and leaves every line where it was, so errors need no source map. */
export const load: LoadHook = async (url, context, next) => {
  if (!/\.m?ts$/.test(url) && !url.endsWith('?case')) return next(url, context);
  const filePath = fileURLToPath(url);
  const { transform } = await import('sucrase');
  const { code } = transform(await readFile(filePath, 'utf8'), {
    transforms: ['typescript'],
    disableESTransforms: true,
    filePath,
  });
  return { format: 'module', source: code, shortCircuit: true };
};
