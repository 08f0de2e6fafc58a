/** Parses the WGSL files of a case into one program, and keeps track of where each line came from. */
import * as wgsl from 'wgsl_reflect/wgsl_reflect.module.js';
import type { Wgsl } from '../case/case.js';
import { ShocklineError } from '../errors.js';

/** A sign that can only be the literal's own is a part of it. */
const FLOAT_LITERAL =
  /(?:(?<=[(=,] ?)-)?(?<![\w.])(?:(?:\d+\.\d*|\.\d+)(?:[eE][+-]?\d+)?f?|\d+[eE][+-]?\d+f?|\d+f)(?!\w)/g;
const REAL_CONVERSION = /\b(?:real|f32)(?=\s*\()/g;

/** The name under which `real(x)` reaches the tracer. */
export const TO_REAL = 'to__real';

export const literalsIn = ({ text }: Wgsl): number[] =>
  (text.match(FLOAT_LITERAL) ?? []).map(Number.parseFloat);

/** What is left of a text without its float literals. */
export const outlineOf = ({ text }: Wgsl): string => text.replace(FLOAT_LITERAL, '#');

export class Program {
  readonly functions = new Map<string, wgsl.Function>();
  readonly constants = new Map<string, wgsl.Const>();
  readonly structs = new Map<string, wgsl.Struct>();
  /** The parser rounds and folds in f32, so it gets a name in place of each float literal. */
  readonly literals = new Map<string, number>();
  /** The names of the literals that may differ between the members of a batch. */
  readonly adjustable: string[] = [];

  constructor(
    readonly files: readonly Wgsl[],
    adjustable: readonly Wgsl[] = [],
  ) {
    const named = (file: Wgsl): string =>
      file.text.replace(REAL_CONVERSION, TO_REAL).replace(FLOAT_LITERAL, (literal) => {
        const name = `literal__${this.literals.size}`;
        this.literals.set(name, Number.parseFloat(literal));
        if (adjustable.includes(file)) this.adjustable.push(name);
        return name;
      });
    const source = files.map(named).join('\n');
    // The parser would fold a constant that is a bare unknown name to nothing, but leaves a product alone.
    const guarded = source.replace(/\bconst\b[^;]*;/g, (line) => line.replace(/literal__\d+/g, '($& * 1)'));
    for (const node of this.parse(guarded)) this.declare(node);
  }

  /** The whole program, which is valid WGSL as it stands. */
  get text(): string {
    return this.files.map((file) => file.text).join('\n');
  }

  /** An error that names the file and line of a place in the joined text. */
  error(line: number, problem: string): ShocklineError {
    let remaining = line;
    for (const { name, text, line: first = 1 } of this.files) {
      const lines = text.split('\n').length;
      if (remaining <= lines) return new ShocklineError(`${name}:${first + remaining - 1}: ${problem}`);
      remaining -= lines;
    }
    return new ShocklineError(`${this.files.at(-1)?.name}: ${problem}`);
  }

  private parse(source: string): wgsl.Statement[] {
    try {
      return new wgsl.WgslParser().parse(source);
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
    if (node instanceof wgsl.Function) add(this.functions, node);
    else if (node instanceof wgsl.Const) add(this.constants, node);
    else if (node instanceof wgsl.Struct) add(this.structs, node);
    else if (!(node instanceof wgsl.Alias)) {
      throw this.error(node.line, 'only fn, const, struct and alias may stand at the top level.');
    }
  }
}
