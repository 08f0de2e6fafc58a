/** Finds the blocks of code in a page of the manual, and completes each to a file that runs. CONTRIBUTING.md has the rules. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './folders.js';

const DIRECTIVES = ['in', 'before', 'after', 'replace', 'file', 'skip'] as const;
type Directive = (typeof DIRECTIVES)[number];

export interface Snippet {
  readonly line: number;
  readonly language: string;
  readonly text: string;
  /** Those of the comment before it. */
  readonly directives: Readonly<Record<Directive, readonly string[]>>;
}

export const CODE = ['ts', 'js', 'typescript', 'javascript', 'wgsl'];
export const SHELL = ['sh', 'bash'];
/** Formulas, input files and printed output. */
const DATA = ['', 'math', 'text', 'csv', 'json'];

const BLOCK = /(?:<!--\s*snippet\b((?:(?!-->)[\s\S])*)-->\s*)?^( *)(`{3,}|~{3,})(.*)\n([\s\S]*?)^ *\3 *$/dgm;
/** The body of a function, with up to two more levels within it. */
const BRACES = /\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}/.source;
const DIST = `${pathToFileURL(join(ROOT, 'dist'))}/`;
const EXAMPLES = `${pathToFileURL(join(ROOT, 'examples'))}/`;

function directivesIn(comment: string): Snippet['directives'] {
  const found = Object.fromEntries(DIRECTIVES.map((name) => [name, [] as string[]]));
  for (const line of comment.split('\n').filter((text) => text.trim())) {
    const [, name, value] = /^\s*(\w+): *(.*?)\s*$/.exec(line) ?? [];
    if (!found[name]) throw new Error(`"${line.trim()}" must begin with one of ${DIRECTIVES.join(':, ')}:`);
    found[name].push(value);
  }
  return found as Record<Directive, string[]>;
}

export function snippetsIn(markdown: string): Snippet[] {
  const page = markdown.replaceAll('\r\n', '\n');
  return [...page.matchAll(BLOCK)].map(({ 1: comment = '', 4: info, 5: text, indices }) => ({
    line: page.slice(0, indices?.[3][0]).split('\n').length,
    language: info.trim(),
    text,
    directives: directivesIn(comment),
  }));
}

/** Why a block cannot be checked, if it cannot. */
export function obstacleOf({ language, text, directives }: Snippet): string | undefined {
  const isCode = CODE.includes(language);
  if (directives.skip.length > 0) return isCode ? 'code may not be skipped' : undefined;
  if (!isCode) return [...SHELL, ...DATA].includes(language) ? undefined : `nothing runs ${language}`;
  // JavaScript would take `cells: 50` for a statement with a label, and run it without a fault.
  const isPart = language === 'wgsl' || /^(\s*\/\/.*\n)*\s*\w+:/.test(text);
  return isPart && directives.in.length === 0 ? 'a part of a case needs "in:"' : undefined;
}

function withinCase(base: string, language: string, text: string): string {
  const problem = base.startsWith('{')
    ? base
    : `(await import('#dist/importers/module/define.js')).recipeOf((await import('${EXAMPLES}${base === 'tutorial' ? '' : 'gallery/'}${base}.ts')).default).problem()`;
  // The block's functions take the place of those with the same names.
  const names = [...text.matchAll(/fn (\w+)/g)].map(([, name]) => name);
  const own = new RegExp(`fn (${names.join('|')})\\b[^{]*${BRACES}`, 'g');
  const others = `[base.wgsl ?? []].flat().map((file) => ({ ...file, text: file.text.replace(${own}, '') }))`;
  const entries =
    language === 'wgsl' ? `wgsl: [...${others}, ${JSON.stringify({ name: 'block', text })}]` : text;
  return `import { clustered, defineCase, wgsl } from 'shockline';
const base = ${problem};
export default defineCase({ ...base,\n${entries}\n});`;
}

/** A case's module, or else a script. */
export function programOf({ language, text, directives }: Snippet): { code: string; isCase: boolean } {
  const shortened = directives.replace.reduce((code, change) => {
    const [from, to] = change.split(' ~> ');
    if (to === undefined || !code.includes(from)) throw new Error(`cannot replace ${change}`);
    return code.replace(from, () => to);
  }, text);
  const [base] = directives.in;
  const code = [
    ...directives.before,
    base ? withinCase(base, language, shortened) : shortened,
    ...directives.after,
  ]
    .join('\n')
    .replaceAll("'#dist/", `'${DIST}`);
  return { code, isCase: /^export default /m.test(code) };
}

/** The words after `shockline` in each command of a block for the shell. */
export function commandsIn({ text }: Snippet): string[][] {
  const command =
    /(?:^|&&|;|\bdo) *(?:\w+=\S+ +)*(?:(?:exec +)?(?:mpiexec|srun) .*?)?shockline +([^|>&;\n]*)/gm;
  return [
    ...text
      .replaceAll('\\\n', ' ')
      .replace(/(^|\s)#.*/gm, '')
      .matchAll(command),
  ].map(([, rest]) =>
    (rest.match(/(?:[^\s'"]|'[^']*'|"[^"]*")+/g) ?? []).map((word) => word.replace(/(['"])(.*?)\1/g, '$2')),
  );
}
