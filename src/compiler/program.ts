/** The WGSL files of a case as one program. */

import { cached } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import type { Wgsl } from '../spec/data.js';
import type { Type } from './types.js';
import { realOf, signedTokensOf } from './wgsl/literals.js';
import { parseWgsl } from './wgsl/parser.js';
import type { VariableDeclaration } from './wgsl/syntax.js';
import {
  type Declaration,
  type FileLine,
  type Fn,
  type TypeDeclaration,
  Unsupported,
  type WrittenType,
} from './wgsl/syntax.js';

const OWN = '__own';

/** The name in a program of a user's declaration. Messages show the user's name. */
export const ownName = (name: string): string => name + OWN;

/** The values of a text's float literals. */
export const literalsIn = ({ text }: Wgsl): number[] =>
  signedTokensOf(text).flatMap((token) => realOf(token.text) ?? []);

/** What is left of a text without its float literals. */
export const outlineOf = ({ text }: Wgsl): string =>
  signedTokensOf(text)
    .map((token) => (realOf(token.text) === undefined ? token.text : '#'))
    .join(' ');

/** Shockline's own shaders, each parsed once. */
const parsed = new Map<string, Declaration[]>();

export class Program {
  readonly functions = new Map<string, Fn>();
  readonly constants = new Map<string, VariableDeclaration>();
  /** The structs and the aliases. */
  readonly types = new Map<string, TypeDeclaration>();
  /** The types that tracers have worked out. */
  readonly resolved = new Map<WrittenType, Type>();
  readonly signatures = new Map<Fn, Type[]>();
  /** The labels of the literals that may differ between the members of a batch. */
  readonly adjustable: string[] = [];

  constructor(
    readonly files: readonly Wgsl[],
    /** Those of the files that are the case's own. */
    own: readonly Wgsl[] = [],
  ) {
    const newLabel = (): string => {
      const label = `literal ${this.adjustable.length}`;
      this.adjustable.push(label);
      return label;
    };
    try {
      for (const file of files) {
        const declarations = own.includes(file)
          ? parseWgsl(file, newLabel)
          : cached(parsed, `${file.name} ${file.text}`, () => parseWgsl(file));
        for (const declaration of declarations) this.declare(declaration);
      }
    } catch (error) {
      throw error instanceof Unsupported ? this.error(error.place, error.message) : error;
    }
  }

  /** The whole program, which is valid WGSL as it stands. */
  get text(): string {
    return this.files.map((file) => file.text).join('\n');
  }

  /** Without a place, the error names the last file. */
  error(place: FileLine | undefined, problem: string): ShocklineError {
    return new ShocklineError(`${place ?? this.files.at(-1)?.name}: ${problem.replaceAll(OWN, '')}`);
  }

  private declare(node: Declaration): void {
    const { functions, constants, types } = this;
    const table: Map<string, Declaration> =
      node.kind === 'fn' ? functions : node.kind === 'const' ? constants : types;
    if (table.has(node.name)) throw this.error(node.place, `${node.name} is declared twice. Rename one.`);
    table.set(node.name, node);
  }
}
