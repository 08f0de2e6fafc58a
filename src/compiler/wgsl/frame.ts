/**
 * One call of a function: its variables, and its flow of control. Where a condition depends on the state, both ways are
 * traced. A jump is then noted with its condition, and selected where it lands.
 */
import type { Graph, Scalar } from '../graph.js';
import type { Type } from '../types.js';
import { choose, type Value } from '../values.js';

interface Binding {
  readonly value: Value;
  readonly isConstant?: boolean;
}

type Scope = Map<string, Binding>;

/** It is taken if its condition holds, and that of no jump before it. */
type Jump = { when: Scalar } & (
  | { readonly kind: 'return'; readonly value: Value }
  | { readonly kind: 'break' | 'continue'; readonly scopes: readonly Scope[] }
);

/** Traces some statements, and tells whether their end can be reached. */
type Trace = () => boolean;

export class CallFrame {
  private scopes: Scope[] = [new Map()];
  /** The condition under which the current statement runs, unless a jump has been taken. */
  private path?: Scalar;
  private jumps: Jump[] = [];

  constructor(
    private readonly graph: Graph,
    readonly resultType?: Type,
  ) {}

  declare(name: string, binding: Binding): void {
    this.scopes[this.scopes.length - 1].set(name, binding);
  }

  find(name: string): Binding | undefined {
    for (let level = this.scopes.length - 1; level >= 0; level--) {
      const binding = this.scopes[level].get(name);
      if (binding) return binding;
    }
    return undefined;
  }

  assign(name: string, value: Value): void {
    this.scopes.findLast((scope) => scope.has(name))?.set(name, { value });
  }

  scoped(trace: Trace): boolean {
    this.scopes.push(new Map());
    const goesOn = trace();
    this.scopes.pop();
    return goesOn;
  }

  branch(condition: Scalar, whenTrue: Trace, whenFalse: Trace): boolean {
    if (condition.constant !== undefined) return condition.constant ? whenTrue() : whenFalse();
    const { graph, path } = this;
    const within = (also: Scalar): Scalar => (path ? graph.apply('and', path, also) : also);
    const before = this.copy();
    this.path = within(condition);
    const taken = whenTrue() ? this.scopes : undefined;
    // If the first way always jumps, its jumps come first, so the second needs no condition.
    [this.scopes, this.path] = [before, taken ? within(graph.apply('not', condition)) : path];
    const goesOn = whenFalse();
    this.path = path;
    if (taken && goesOn) this.merge(condition, taken);
    else if (taken) this.scopes = taken;
    return goesOn || Boolean(taken);
  }

  jump(kind: 'break' | 'continue'): false {
    this.jumps.push({ kind, when: this.path ?? this.graph.constant(1), scopes: this.copy() });
    return false;
  }

  leave(value: Value): false {
    this.jumps.push({ kind: 'return', when: this.path ?? this.graph.constant(1), value });
    return false;
  }

  /** Runs statements at whose end the jumps of a kind land. */
  landing(kind: 'break' | 'continue', trace: Trace): boolean {
    const { graph, jumps } = this;
    const first = jumps.length;
    let goesOn = trace();
    for (let i = jumps.length - 1; i >= first; i--) {
      const jump = jumps[i];
      if (jump.kind !== kind) continue;
      if (goesOn) this.merge(jump.when, jump.scopes);
      else this.scopes = this.scopes.map((_, level) => jump.scopes[level]);
      goesOn = true;
      jumps.splice(i, 1);
      for (const later of jumps.slice(i))
        later.when = graph.apply('and', later.when, graph.apply('not', jump.when));
    }
    return goesOn;
  }

  /** How many jumps have not landed yet. */
  get pending(): number {
    return this.jumps.length;
  }

  /** What a function returns whose end cannot be reached. There is nothing if a jump has not landed. */
  result(): Value | undefined {
    const returns = this.jumps.filter((jump) => jump.kind === 'return');
    if (returns.length < this.jumps.length) return undefined;
    return returns
      .map(({ value }) => value)
      .reduceRight((later, value, i) => choose(this.graph, returns[i].when, value, later));
  }

  private copy(): Scope[] {
    return this.scopes.map((scope) => new Map(scope));
  }

  /** Gives each variable its value in other scopes, where a condition holds. */
  private merge(condition: Scalar, others: readonly Scope[]): void {
    for (const [level, scope] of this.scopes.entries()) {
      for (const [name, binding] of scope) {
        const other = others[level].get(name) ?? binding;
        if (other !== binding)
          scope.set(name, { value: choose(this.graph, condition, other.value, binding.value) });
      }
    }
  }
}
