/** Runs pure WGSL functions on the scalars of a graph: calls are inlined and loops unrolled. */

import { cached } from '../arrays.js';
import { type Graph, Scalar } from './graph.js';
import type { Program } from './program.js';
import {
  concrete,
  construct,
  convert,
  fitted,
  isAbstract,
  SCALAR_TYPES,
  type Type,
  typeOf,
  unified,
  zeroOf,
} from './types.js';
import { choose, Integer, type Struct, toScalar, type Value } from './values.js';
import { BUILTINS } from './wgsl/builtins.js';
import { doubted } from './wgsl/doubts.js';
import { CallFrame } from './wgsl/frame.js';
import { binaryOperation, isShift, unary } from './wgsl/operators.js';
import type { Declaration } from './wgsl/syntax.js';
import {
  type Accessor,
  type Binary,
  type CodeBlock,
  type Expression,
  type FileLine,
  type Fn,
  type Loop,
  type Statement,
  Unsupported,
  type VariableDeclaration,
  type WrittenType,
} from './wgsl/syntax.js';

/** The most rounds of a loop, and the most jumps out of it that depend on the state. */
const [MAX_ROUNDS, MAX_JUMPS] = [4096, 512];
const MAX_DEPTH = 64;
/** The value on the left of a guard that leaves its right unevaluated. */
const DECIDING: Record<string, number> = { '&&': 0, '||': 1 };

export class Tracer {
  private readonly globals = new Map<string, Value>();
  private frame: CallFrame;
  private place: FileLine = '';
  private depth = 0;

  constructor(
    private readonly program: Program,
    readonly graph: Graph,
    /** Gives what stands in place of a literal, if anything does. */
    private readonly replacement: (literal: string) => Scalar | undefined = () => undefined,
  ) {
    this.frame = new CallFrame(graph);
  }

  /** Calls a function of the program. Numbers and booleans become whatever its parameters declare. */
  call<T extends Value>(name: string, ...args: (Value | boolean)[]): T {
    const values = args.map((arg) => (typeof arg === 'boolean' ? Number(arg) : arg));
    return this.reporting(name, () => this.invoke(name, values, true)) as T;
  }

  /** The types of a function's parameters, followed by that of its result. */
  signature(name: string): Type[] {
    return this.reporting(name, (declaration) => this.typesOf(declaration));
  }

  /** exp or log, as the back end's own or as a series. */
  elementary(name: 'exp' | 'log', x: Scalar): Scalar {
    const series = `series_${name}`;
    if (x.constant !== undefined || !this.program.functions.has(series)) return this.graph.apply(name, x);
    return this.invoke(series, [x]) as Scalar;
  }

  private reporting<T>(name: string, action: (declaration: Fn) => T): T {
    const declaration = this.program.functions.get(name);
    if (!declaration) throw this.program.error(undefined, `the function ${name} is missing.`);
    this.place = declaration.place;
    try {
      return action(declaration);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      throw this.program.error(error.place ?? this.place, error.message);
    }
  }

  /** Works on a declaration, which sees no variable of the function that uses it. */
  private within<T>(
    { name, place }: Declaration,
    work: () => T,
    frame: CallFrame = new CallFrame(this.graph),
  ): T {
    if (++this.depth > MAX_DEPTH) throw new Unsupported(`${name} uses itself, which WGSL does not allow.`);
    const outer = [this.frame, this.place] as const;
    [this.frame, this.place] = [frame, place];
    const result = work();
    [this.frame, this.place] = outer;
    this.depth--;
    return result;
  }

  readonly resolve = (written: WrittenType): Type =>
    cached(this.program.resolved, written, (): Type => {
      const { name, element, count } = written;
      if (element && count) {
        const length = this.expression(count);
        if (!(length instanceof Integer && Number(length.known) > 0 && this.isConstant(count)))
          throw new Unsupported('the length of an array must be a constant integer above 0.');
        return { element: this.resolve(element), count: Number(length.known) };
      }
      const [scalar, declared] = [SCALAR_TYPES.get(name), this.program.types.get(name)];
      if (!declared && scalar) return scalar;
      if (!declared)
        throw new Unsupported(
          `the type ${name} is not supported. Use real, bool, integers, arrays and structs.`,
        );
      return this.within(declared, () =>
        declared.kind === 'alias'
          ? this.resolve(declared.type)
          : { name, members: declared.members.map((member) => [member.name, this.resolve(member.type)]) },
      );
    });

  private typesOf(declaration: Fn): Type[] {
    return cached(this.program.signatures, declaration, () => {
      const written = [...declaration.parameters.map(({ type }) => type), declaration.result];
      return this.within(declaration, () => written.map(this.resolve));
    });
  }

  private invoke(name: string, args: readonly Value[], isForeign: boolean = false): Value {
    const declaration = this.program.functions.get(name);
    const builtin = BUILTINS.get(name);
    const count = declaration?.parameters.length ?? builtin?.[0];
    if (count === undefined) throw new Unsupported(`${name} is neither declared nor a supported built-in.`);
    if (count !== args.length) throw new Unsupported(`${name} takes ${count} arguments, not ${args.length}.`);
    if (!declaration) return (builtin as NonNullable<typeof builtin>)[1](this, args);

    const { graph } = this;
    const [{ parameters, body }, types] = [declaration, this.typesOf(declaration)];
    const frame = new CallFrame(graph, types[count]);
    for (const [i, parameter] of parameters.entries())
      frame.declare(parameter.name, { value: convert(graph, args[i], types[i], isForeign) });
    const value = this.within(declaration, () => !this.statements(body) && frame.result(), frame);
    if (!value) throw new Unsupported(`${name} can end without returning a value.`, declaration.place);
    return value;
  }

  /** This and the next few tell whether what follows can be reached. */
  private statements(block: CodeBlock): boolean {
    return block.every((statement) => this.statement(statement));
  }

  private block(block: CodeBlock): boolean {
    return block.length === 0 || this.frame.scoped(() => this.statements(block));
  }

  private statement(node: Statement): boolean {
    const { frame } = this;
    this.place = node.place;
    switch (node.kind) {
      case 'let':
      case 'var':
      case 'const':
        frame.declare(node.name, { value: this.initialValue(node), isConstant: node.kind === 'const' });
        return true;
      case 'assign': {
        const value = this.expression(node.value);
        this.update(node.target, (old) => convert(this.graph, value, typeOf(old)));
        return true;
      }
      case 'if':
        return frame.branch(
          toScalar(this.graph, this.expression(node.condition)),
          () => this.block(node.body),
          () => this.block(node.otherwise),
        );
      case 'block':
        return this.block(node.body);
      case 'loop':
        return frame.landing('break', () => this.loop(node, node.place));
      case 'switch':
        return frame.landing('break', () => this.block(node.body));
      case 'return':
        return frame.leave(convert(this.graph, this.expression(node.value), frame.resultType as Type));
      default:
        return frame.jump(node.kind);
    }
  }

  private initialValue({ kind, type, value }: VariableDeclaration): Value {
    const declared = type && this.resolve(type);
    if (!value) return zeroOf(this.graph, declared as Type);
    if (declared) return convert(this.graph, this.expression(value), declared);
    return kind === 'const' ? this.expression(value) : concrete(this.expression(value));
  }

  private loop({ body, continuing }: Loop, place: FileLine): false {
    const { frame } = this;
    const { pending } = frame;
    const round = (): boolean =>
      frame.landing('continue', () => this.statements(body)) && this.block(continuing);
    for (let count = 0; count <= MAX_ROUNDS && frame.pending - pending <= MAX_JUMPS; count++)
      if (!frame.scoped(round)) return false;
    throw new Unsupported(
      `a loop needs constant bounds, and at most ${MAX_ROUNDS} rounds, or ${MAX_JUMPS} if the state can end it.`,
      place,
    );
  }

  /** Values never change: an assignment replaces the variable by a copy with one part renewed. */
  private update(target: Expression, renew: (old: Value) => Value): void {
    if (target.kind === 'member' || target.kind === 'index') {
      this.update(target.owner, (owner) => {
        const key = this.keyOf(owner, target);
        if (typeof key === 'string') return { ...(owner as Struct), [key]: renew((owner as Struct)[key]) };
        const items = owner as Value[];
        if (typeof key === 'number') return items.with(key, renew(items[key]));
        return items.map((item, i) => choose(this.graph, key[i], renew(item), item));
      });
      return;
    }
    const binding = target.kind === 'name' && this.frame.find(target.name);
    if (!binding) throw new Unsupported('only a variable of this function can be assigned to.');
    this.frame.assign(target.name, renew(binding.value));
  }

  /**
   * A member's name, or an index. For an index that depends on the state: whether it picks each element. As with Dawn,
   * one that is out of range then picks the last.
   */
  private keyOf(owner: Value, accessor: Accessor): string | number | Scalar[] {
    const { graph } = this;
    if (accessor.kind === 'member') {
      if (owner.constructor === Object && Object.hasOwn(owner as Struct, accessor.name)) return accessor.name;
      throw new Unsupported(`there is no member ${accessor.name}.`);
    }
    const index = this.expression(accessor.index);
    if (!Array.isArray(owner)) throw new Unsupported('only an array takes an index.');
    if (!(index instanceof Integer))
      throw new Unsupported('an index must be an integer. Convert it with i32().');
    if (index.known !== undefined) {
      if (index.known >= 0 && index.known < owner.length) return Number(index.known);
      throw new Unsupported(`index ${index.known} is out of range.`);
    }
    const picks = owner.slice(1).map((_, i) => graph.apply('equal', index.real(graph), i));
    const isEarlier = picks.reduce((a, b) => graph.apply('or', a, b), graph.constant(0));
    return [...picks, graph.apply('not', isEarlier)];
  }

  private expression(node: Expression): Value {
    const { graph } = this;
    switch (node.kind) {
      case 'real':
        return (node.label && this.replacement(node.label)) || graph.constant(node.value);
      case 'integer':
        return fitted(new Integer(node.type, node.value), node.type);
      case 'name':
        return this.frame.find(node.name)?.value ?? this.global(node.name);
      case 'unary':
        return unary(graph, node.operator, this.expression(node.operand));
      case 'binary':
        return this.operation(node);
      case 'call': {
        const { callee, args } = node;
        const values = args.map((arg) => this.expression(arg));
        if (callee.element || SCALAR_TYPES.has(callee.name) || this.program.types.has(callee.name))
          return construct(graph, this.resolve(callee), values);
        const isLiteral = callee.name === 'array' && values.length > 0;
        return this.settled(node, isLiteral ? unified(graph, values) : this.invoke(callee.name, values));
      }
      default: {
        const owner = this.expression(node.owner);
        const key = this.keyOf(owner, node);
        if (!Array.isArray(key)) return this.settled(node, (owner as Struct)[key]);
        const items = concrete(owner) as Value[];
        return items.reduceRight((later, item, i) => choose(graph, key[i], item, later));
      }
    }
  }

  private operation(node: Binary): Value {
    const { operator } = node;
    let left = this.expression(node.left);
    if (operator in DECIDING && left instanceof Scalar && left.constant === DECIDING[operator]) return left;
    if (isShift(operator)) left = this.settled(node, left);
    const right = this.expression(node.right);
    const result = binaryOperation(this.graph, operator, left, right);
    return result instanceof Integer ? doubted(result, node, [left, right] as Integer[], this.place) : result;
  }

  /** Only a constant expression can be abstract. */
  private settled(node: Expression, value: Value): Value {
    return isAbstract(value) && !this.isConstant(node) ? concrete(value) : value;
  }

  /** Whether WGSL counts an expression as constant. The tracer knows the values of many more. */
  private readonly isConstant = (node: Expression): boolean => {
    switch (node.kind) {
      case 'name':
        return (this.frame.find(node.name) ?? { isConstant: true }).isConstant === true;
      case 'unary':
        return this.isConstant(node.operand);
      case 'binary':
        return this.isConstant(node.left) && this.isConstant(node.right);
      case 'call':
        return !this.program.functions.has(node.callee.name) && node.args.every(this.isConstant);
      case 'member':
        return this.isConstant(node.owner);
      case 'index':
        return this.isConstant(node.owner) && this.isConstant(node.index);
      default:
        return true;
    }
  };

  private global(name: string): Value {
    return cached(this.globals, name, () => {
      const constant = this.program.constants.get(name);
      if (!constant) throw new Unsupported(`${name} is not declared.`);
      return this.within(constant, () => this.initialValue(constant));
    });
  }
}
