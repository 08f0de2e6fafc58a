/** Parses the WGSL files of a case into one program, and keeps track of where each line came from. */
import * as wgsl from 'wgsl_reflect/wgsl_reflect.module.js';
import type { Wgsl } from '../case/case.js';
import { declarationsIn, type Token, withTokens } from '../case/wgsl/tokens.js';
import { ShocklineError } from '../errors.js';

/** A sign that can only be the literal's own is a part of it. */
const FLOAT_LITERAL =
  /(?:(?<=[(=,] ?)-)?(?<![\w.])(?:(?:\d+\.\d*|\.\d+)(?:[eE][+-]?\d+)?f?|\d+[eE][+-]?\d+f?|\d+f)(?!\w)/g;
const REAL_CONVERSION = /\b(?:real|f32)(?=\s*\()/g;

/** The name under which `real(x)` reaches the tracer. */
export const TO_REAL = 'to__real';

const OWN = '__own';
const UNFOLDED = '__unfolded';

/** The name in a program of a user's declaration. Messages show the user's name. */
export const ownName = (name: string): string => name + OWN;

/** Follows each top-level constant, on its last line, by a function that holds its expression as it is written. */
function withUnfolded(text: string): string {
  const copies = declarationsIn(text).flatMap(({ kind, name, tokens }): [Token, string][] => {
    const end = tokens.find((token) => token.text === ';');
    if (kind !== 'const' || !end) return [];
    const spaced = tokens.slice(1, tokens.indexOf(end) + 1).map((token, i) => {
      const before = tokens[i];
      return token.offset > before.offset + before.text.length ? ` ${token.text}` : token.text;
    });
    return [[end, `; fn ${name}${UNFOLDED}() { let${spaced.join('')} }`]];
  });
  return withTokens(text, copies);
}

export const literalsIn = ({ text }: Wgsl): number[] =>
  (text.match(FLOAT_LITERAL) ?? []).map(Number.parseFloat);

/** What is left of a text without its float literals. */
export const outlineOf = ({ text }: Wgsl): string => text.replace(FLOAT_LITERAL, '#');

/** Parsing is half the work of planning a small case, and a study plans the same program for many grids and batches. */
let lastParsed: { readonly source: string; readonly statements: wgsl.Statement[] } | undefined;

export class Program {
  readonly functions = new Map<string, wgsl.Function>();
  readonly constants = new Map<string, wgsl.Const>();
  /** The parser folds a constant with no regard to types or remainders, so the case's own are kept as written too. */
  readonly unfolded = new Map<string, wgsl.Let>();
  readonly structs = new Map<string, wgsl.Struct>();
  /** The parser rounds and folds in f32, so it gets a name in place of each float literal. */
  readonly literals = new Map<string, number>();
  /** The names of the literals that may differ between the members of a batch. */
  readonly adjustable: string[] = [];
  /** The warning for each division of integers that tracing has seen end as a real. */
  readonly warnings = new Map<wgsl.Node, string>();
  /** For each line of the joined text, from the first: its file, and its line there. */
  private readonly lines: readonly (readonly [Wgsl, number])[];

  constructor(
    readonly files: readonly Wgsl[],
    /** Those of the files that are the case's own. */
    private readonly own: readonly Wgsl[] = [],
  ) {
    this.lines = files.flatMap((file) =>
      file.text.split('\n').map((_, i) => [file, (file.line ?? 1) + i] as const),
    );
    const named = (file: Wgsl): string =>
      file.text.replace(REAL_CONVERSION, TO_REAL).replace(FLOAT_LITERAL, (literal) => {
        const name = `literal__${this.literals.size}`;
        this.literals.set(name, Number.parseFloat(literal));
        if (own.includes(file)) this.adjustable.push(name);
        return name;
      });
    const source = files
      .map((file) => (own.includes(file) ? withUnfolded(named(file)) : named(file)))
      .join('\n');
    // The parser would fold a constant that is a bare unknown name to nothing, but leaves a product alone.
    const guarded = source.replace(/\bconst\b[^;]*;/g, (line) => line.replace(/literal__\d+/g, '($& * 1)'));
    for (const node of this.parse(guarded)) this.declare(node);
  }

  /** The whole program, which is valid WGSL as it stands. */
  get text(): string {
    return this.files.map((file) => file.text).join('\n');
  }

  /** Whether a line of the joined text is of the case's own files. */
  isOwn(line: number): boolean {
    return this.own.includes(this.lines[line - 1]?.[0]);
  }

  /** A message that names the file and line of a place in the joined text. */
  located(line: number, problem: string): string {
    const [file, number] = this.lines[line - 1] ?? [this.files.at(-1)];
    return `${file?.name}${number === undefined ? '' : `:${number}`}: ${problem.replaceAll(OWN, '')}`;
  }

  error(line: number, problem: string): ShocklineError {
    return new ShocklineError(this.located(line, problem));
  }

  warnOfDivision(node: wgsl.Node, dividend: number, divisor: number): void {
    const problem =
      `${dividend} / ${divisor} is a division of integers, and gives ${Math.trunc(dividend / divisor)}. ` +
      `Make one of them a real, as in ${dividend}.0 / ${divisor}.0 or real(n) / ${divisor}.0.`;
    if (!this.warnings.has(node)) this.warnings.set(node, this.located(node.line, problem));
  }

  private parse(source: string): wgsl.Statement[] {
    try {
      if (lastParsed?.source !== source)
        lastParsed = { source, statements: new wgsl.WgslParser().parse(source) };
      return lastParsed.statements;
    } catch (thrown) {
      const { token, message = '' } = thrown as { token?: { line: number }; message?: string };
      const [, problem = message, line = Infinity] = /^(.*?)\.? Line: ?(\d+)/s.exec(message) ?? [];
      throw this.error(token?.line ?? Number(line), `not valid WGSL. ${problem}`);
    }
  }

  private declare(node: wgsl.Statement): void {
    const add = <T extends { name: string }>(table: Map<string, T>, entry: T): void => {
      if (table.has(entry.name)) throw this.error(node.line, `${entry.name} is declared twice. Rename one.`);
      table.set(entry.name, entry);
    };
    if (node instanceof wgsl.Function && node.name.endsWith(UNFOLDED))
      this.unfolded.set(node.name.slice(0, -UNFOLDED.length), node.body[0] as wgsl.Let);
    else if (node instanceof wgsl.Function) add(this.functions, node);
    else if (node instanceof wgsl.Const) add(this.constants, node);
    else if (node instanceof wgsl.Struct) add(this.structs, node);
    else if (!(node instanceof wgsl.Alias)) {
      throw this.error(node.line, 'only fn, const, struct and alias may stand at the top level.');
    }
  }
}
