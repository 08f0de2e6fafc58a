/** The syntax tree of the WGSL that can be traced. */

/** A file and a line, as in `own.wgsl:3`. */
export type FileLine = string;

/** WGSL that is not valid, or cannot be traced. If it has no place, the tracer gives it that of its statement. */
export class Unsupported extends Error {
  constructor(
    problem: string,
    readonly place?: FileLine,
  ) {
    super(problem);
  }
}

/** A literal without a suffix is abstract: it has 64 bits, and takes the type of whatever it meets. */
export type IntegerType = 'abstract' | 'i32' | 'u32';

/** A type as it is written. Only an array has an element and a count, and its constructor may leave both out. */
export interface WrittenType {
  readonly name: string;
  readonly element?: WrittenType;
  readonly count?: Expression;
}

export type Expression =
  /** A literal with a label may be replaced, as in a batch whose members differ in it. */
  | { readonly kind: 'real'; readonly value: number; readonly label?: string }
  | { readonly kind: 'integer'; readonly value: bigint; readonly type: IntegerType }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | Binary
  | { readonly kind: 'call'; readonly callee: WrittenType; readonly args: readonly Expression[] }
  | Accessor;

export interface Binary {
  readonly kind: 'binary';
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
}

export type Accessor =
  | { readonly kind: 'member'; readonly owner: Expression; readonly name: string }
  | { readonly kind: 'index'; readonly owner: Expression; readonly index: Expression };

export type CodeBlock = readonly Statement[];

interface Declared {
  readonly name: string;
  readonly place: FileLine;
}

export interface VariableDeclaration extends Declared {
  readonly kind: 'let' | 'var' | 'const';
  readonly type?: WrittenType;
  readonly value?: Expression;
}

/** Any loop. Only jumps leave it, and `continue` goes to the continuing block. */
export interface Loop {
  readonly kind: 'loop';
  readonly body: CodeBlock;
  readonly continuing: CodeBlock;
}

export type Statement = { readonly place: FileLine } & (
  | VariableDeclaration
  | Loop
  | { readonly kind: 'assign'; readonly target: Expression; readonly value: Expression }
  | {
      readonly kind: 'if';
      readonly condition: Expression;
      readonly body: CodeBlock;
      readonly otherwise: CodeBlock;
    }
  /** The body of a switch is a chain of ifs, at whose end `break` lands. */
  | { readonly kind: 'block' | 'switch'; readonly body: CodeBlock }
  | { readonly kind: 'return'; readonly value: Expression }
  | { readonly kind: 'break' | 'continue' }
);

/** A parameter, or a member of a struct. */
export interface Typed {
  readonly name: string;
  readonly type: WrittenType;
}

export interface Fn extends Declared {
  readonly kind: 'fn';
  readonly parameters: readonly Typed[];
  readonly result: WrittenType;
  readonly body: CodeBlock;
}

export type TypeDeclaration = Declared &
  (
    | { readonly kind: 'struct'; readonly members: readonly Typed[] }
    | { readonly kind: 'alias'; readonly type: WrittenType }
  );

export type Declaration = Fn | TypeDeclaration | VariableDeclaration;
