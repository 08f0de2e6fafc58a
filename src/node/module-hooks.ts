/** Lets Node import a case's module from anywhere, in TypeScript too. */
import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

const LIBRARY = new URL('../', import.meta.url).href;

/** The module gets the Shockline that runs it. Where it is read again, so are the files that it names by their paths. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  const found = await next(specifier === 'shockline' ? `${LIBRARY}index.js` : specifier, context);
  const [query] = /\?load=\d+/.exec(context.parentURL ?? '') ?? [];
  const isOwn = specifier.startsWith('.') && !found.url.startsWith(LIBRARY);
  return query && isOwn ? { ...found, url: found.url + query } : found;
};

/** Sucrase takes out the types and leaves every line where it was, so errors need no source map. */
export const load: LoadHook = async (url, context, next) => {
  if (!/(\.m?ts(\?load=\d+)?|[?&]case)$/.test(url)) return next(url, context);
  const filePath = fileURLToPath(url);
  const { transform } = await import('sucrase');
  const text = await readFile(filePath, 'utf8');
  const { code } = transform(text, { transforms: ['typescript'], disableESTransforms: true, filePath });
  return { format: 'module', source: code, shortCircuit: true };
};
