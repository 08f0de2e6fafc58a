/** Parses WGSL by recursive descent, after the grammar of the W3C's specification. It evaluates nothing. */
import type { Wgsl } from '../../spec/data.js';
import type { Token } from '../../spec/wgsl/tokens.js';
import { integerLiteral, realOf, signedTokensOf } from './literals.js';
import {
  type CodeBlock,
  type Declaration,
  type Expression,
  type FileLine,
  type Statement,
  type Typed,
  Unsupported,
  type VariableDeclaration,
  type WrittenType,
} from './syntax.js';

/** The binary operators, from the loosest to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '< > <= >= == !=', '<< >>', '+ -', '* / %'].map((l) =>
  l.split(' '),
);
const PRECEDENCE = new Map(LEVELS.flatMap((level, i) => level.map((operator) => [operator, i])));
const [COMPARISON, SHIFT, SUM] = ['<', '<<', '+'].map((operator) => PRECEDENCE.get(operator) as number);
const isBitwise = (operator: string): boolean => ['&', '|', '^'].includes(operator);

/** Whether WGSL wants parentheses round an operation that is the operand of another. */
function needsParentheses(inner: string, outer: string): boolean {
  const [below, above] = [PRECEDENCE.get(inner), PRECEDENCE.get(outer)];
  if (isBitwise(inner) || isBitwise(outer)) return inner !== outer;
  return above === SHIFT || (above === COMPARISON && below === COMPARISON);
}

const NAME = /^[\p{XID_Start}_]/u;
const ASSIGNMENT = /^(<<|>>|[-+*/%&|^])?=$/;
const OTHER_TEMPLATES = /^(vec[234]|mat[234]x[234]|ptr|atomic|bitcast)$/;
const ONE: Expression = { kind: 'integer', value: 1n, type: 'abstract' };

function binaryOf(operator: string, left: Expression, right: Expression): Expression {
  return { kind: 'binary', operator, left, right };
}

/** `if (condition) { break; }`, of which the tests of all loops are made. */
function breakIf(condition: Expression, place: FileLine): Statement {
  return { kind: 'if', place, condition, body: [{ kind: 'break', place }], otherwise: [] };
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;

  constructor(
    private readonly file: Wgsl,
    private readonly newLabel?: () => string,
  ) {
    this.tokens = signedTokensOf(file.text);
  }

  declarations(): Declaration[] {
    const found: Declaration[] = [];
    while (this.next) if (!this.accept(';')) found.push(this.declaration());
    return found;
  }

  /** The token that comes next, or nothing at the end. */
  private get next(): string {
    return this.tokens[this.position]?.text ?? '';
  }

  private get place(): FileLine {
    return this.placeOf(this.tokens[this.position] ?? this.tokens.at(-1));
  }

  private placeOf({ row }: Token): FileLine {
    return `${this.file.name}:${(this.file.line ?? 1) + row}`;
  }

  private take(): string {
    return this.tokens[this.position++].text;
  }

  private accept(text: string): boolean {
    return this.next === text && Boolean(this.take());
  }

  private expect(text: string): void {
    if (!this.accept(text)) throw this.missing(`"${text}"`, this.placeOf(this.tokens[this.position - 1]));
  }

  private refusal(problem: string): Unsupported {
    return new Unsupported(problem, this.place);
  }

  private missing(what: string, place: FileLine = this.place): Unsupported {
    const found = this.next ? `"${this.next}"` : 'the end';
    return new Unsupported(`not valid WGSL. Expected ${what}, but found ${found}.`, place);
  }

  private name(): string {
    if (!NAME.test(this.next)) throw this.missing('a name');
    return this.take();
  }

  /** Items up to a closing sign. A comma may follow the last. */
  private list<T>(closing: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(closing)) {
      items.push(item());
      if (this.next !== closing && !this.accept(',')) throw this.missing(`"," or "${closing}"`);
    }
    return items;
  }

  /** No attribute changes what a pure function computes. */
  private skipAttributes(): void {
    while (this.accept('@')) {
      this.name();
      if (this.accept('(')) this.list(')', () => this.expression());
    }
  }

  private declaration(): Declaration {
    this.skipAttributes();
    const { place, next } = this;
    if (next === 'const') return this.ended(this.variable());
    if (!['fn', 'struct', 'alias'].includes(next))
      throw this.refusal(`only fn, const, struct and alias may stand at the top level, not "${next}".`);
    const [kind, name] = [this.take(), this.name()];
    this.expect({ alias: '=', struct: '{' }[kind] ?? '(');
    if (kind === 'alias') return this.ended({ kind, name, place, type: this.type() });
    if (kind === 'struct') return { kind, name, place, members: this.list('}', () => this.typed()) };
    const parameters = this.list(')', () => this.typed());
    if (!this.accept('->'))
      throw new Unsupported(`${name} returns no value. Give it a type after ->.`, place);
    return { kind: 'fn', name, place, parameters, result: this.type(), body: this.block() };
  }

  private ended<T>(node: T): T {
    this.expect(';');
    return node;
  }

  private typed(): Typed {
    this.skipAttributes();
    const name = this.name();
    this.expect(':');
    return { name, type: this.type() };
  }

  private type(): WrittenType {
    const name = this.name();
    if (this.next === '<' && OTHER_TEMPLATES.test(name))
      throw this.refusal(`${name} is not supported. Use real, bool, integers, arrays and structs.`);
    if (name !== 'array' || !this.accept('<')) return { name };
    const element = this.type();
    this.expect(',');
    const count = this.expression(SUM);
    this.accept(',');
    // The tokens know nothing of templates, so the end of one may be joined to what follows it.
    const end = this.tokens[this.position];
    if (/^>./.test(this.next)) this.tokens[this.position] = { ...end, text: end.text.slice(1) };
    else this.expect('>');
    return { name, element, count };
  }

  private variable(): VariableDeclaration {
    const [place, kind] = [this.place, this.take() as VariableDeclaration['kind']];
    if (kind === 'var' && this.accept('<')) for (const text of ['function', '>']) this.expect(text);
    const name = this.name();
    const type = this.accept(':') ? this.type() : undefined;
    if (kind === 'var' && type && this.next !== '=') return { kind, name, place, type };
    this.expect('=');
    return { kind, name, place, type, value: this.expression() };
  }

  private block(): CodeBlock {
    this.expect('{');
    return this.restOfBlock();
  }

  private restOfBlock(end: string = '}'): CodeBlock {
    const statements: Statement[] = [];
    while (this.next !== '}' && this.next !== end) {
      if (!this.next) throw this.missing('"}"');
      if (!this.accept(';')) statements.push(this.statement());
    }
    if (end === '}') this.take();
    return statements;
  }

  private statement(): Statement {
    const { place, next: kind } = this;
    if (kind === '{') return { kind: 'block', place, body: this.block() };
    if (kind === 'discard' || kind === 'const_assert') throw this.refusal(`${kind} is not supported.`);
    if (this.accept('if')) return this.conditional(place);
    if (this.accept('for')) return this.forLoop(place);
    if (this.accept('switch')) return this.switch(place);
    if (this.accept('return')) return this.ended({ kind: 'return', place, value: this.expression() });
    if (this.accept('continue')) return this.ended({ kind: 'continue', place });
    if (this.accept('while'))
      return { kind: 'loop', place, body: [this.loopTest(place), ...this.block()], continuing: [] };
    if (this.accept('loop')) {
      this.expect('{');
      const body = this.restOfBlock('continuing');
      const continuing = this.accept('continuing') ? this.block() : [];
      this.expect('}');
      return { kind: 'loop', place, body, continuing };
    }
    if (!this.accept('break')) return this.ended(this.simpleStatement());
    return this.ended(this.accept('if') ? breakIf(this.expression(), place) : { kind: 'break', place });
  }

  /** A declaration or an assignment. */
  private simpleStatement(): Statement {
    const { place } = this;
    if (['let', 'var', 'const'].includes(this.next)) return this.variable();
    const target = this.unary();
    const isStep = this.next === '++' || this.next === '--';
    if (!isStep && !ASSIGNMENT.test(this.next)) throw this.missing('an assignment');
    const operator = this.take().slice(0, -1);
    const right = isStep ? ONE : this.expression();
    if (target.kind === 'name' && target.name === '_') return { kind: 'let', place, name: '_', value: right };
    return { kind: 'assign', place, target, value: operator ? binaryOf(operator, target, right) : right };
  }

  private conditional(place: FileLine): Statement {
    const [condition, body] = [this.expression(), this.block()];
    const hasElse = this.accept('else');
    const otherwise = hasElse && this.next === 'if' ? [this.statement()] : hasElse ? this.block() : [];
    return { kind: 'if', place, condition, body, otherwise };
  }

  private loopTest(place: FileLine): Statement {
    return breakIf({ kind: 'unary', operator: '!', operand: this.expression() }, place);
  }

  private forLoop(place: FileLine): Statement {
    this.expect('(');
    const first = this.ended(this.next === ';' ? [] : [this.simpleStatement()]);
    const test = this.ended(this.next === ';' ? [] : [this.loopTest(place)]);
    const continuing = this.next === ')' ? [] : [this.simpleStatement()];
    this.expect(')');
    // The body has a block of its own, since its names must not reach the update.
    const body: CodeBlock = [...test, { kind: 'block', place, body: this.block() }];
    return { kind: 'block', place, body: [...first, { kind: 'loop', place, body, continuing }] };
  }

  private switch(place: FileLine): Statement {
    const selector = this.expression();
    const cases: { condition: Expression; body: CodeBlock }[] = [];
    let last: CodeBlock | undefined;
    this.expect('{');
    while (this.next !== '}') {
      if (this.next !== 'default') this.expect('case');
      const matches: Expression[] = [];
      let isDefault = false;
      do {
        if (this.accept('default')) isDefault = true;
        else matches.push(binaryOf('==', selector, this.expression()));
      } while (this.accept(',') && this.next !== ':' && this.next !== '{');
      this.accept(':');
      const body = this.block();
      if (isDefault) last = body;
      else cases.push({ condition: matches.reduce((a, b) => binaryOf('|', a, b)), body });
    }
    if (!last) throw this.missing('"default"');
    this.take();
    const body = cases.reduceRight(
      (otherwise, one): CodeBlock => [{ kind: 'if', place, ...one, otherwise }],
      last,
    );
    return { kind: 'switch', place, body };
  }

  private expression(loosest: number = 0): Expression {
    return this.operation(loosest)[0];
  }

  /** Precedence climbing. The second result is the outermost operator, unless that is within parentheses. */
  private operation(loosest: number): [Expression, string?] {
    let [left, last]: [Expression, string?] = [this.unary()];
    while ((PRECEDENCE.get(this.next) ?? -1) >= loosest) {
      const operator = this.take();
      const [right, inner] = this.operation((PRECEDENCE.get(operator) as number) + 1);
      const unclear = [last, inner].find((other) => other && needsParentheses(other, operator));
      if (unclear) {
        const isPower = operator === '^' || unclear === '^';
        const remedy = isPower ? 'A power is pow(x, y).' : 'Add parentheses, or join two comparisons by &&.';
        throw this.refusal(`not valid WGSL. "${unclear}" cannot be mixed with "${operator}". ${remedy}`);
      }
      [left, last] = [binaryOf(operator, left, right), operator];
    }
    return [left, last];
  }

  private unary(): Expression {
    const { next } = this;
    if (next === '&' || next === '*')
      throw this.refusal(`a pointer, as "${next}" makes here, is not supported.`);
    if (next === '-' || next === '!' || next === '~')
      return { kind: 'unary', operator: this.take(), operand: this.unary() };
    let owner = this.primary();
    for (;;) {
      if (this.accept('.')) owner = { kind: 'member', owner, name: this.name() };
      else if (this.accept('[')) {
        owner = { kind: 'index', owner, index: this.expression() };
        this.expect(']');
      } else return owner;
    }
  }

  private primary(): Expression {
    const { next } = this;
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    if (this.accept('true') || this.accept('false')) return { kind: 'real', value: Number(next === 'true') };
    if (NAME.test(next)) {
      const callee = this.type();
      if (callee.element && this.next !== '(') throw this.missing('"("');
      if (!this.accept('(')) return { kind: 'name', name: callee.name };
      return { kind: 'call', callee, args: this.list(')', () => this.expression()) };
    }
    const value = realOf(next);
    const literal: Expression | undefined =
      value === undefined ? integerLiteral(next) : { kind: 'real', value, label: this.newLabel?.() };
    if (!literal) throw this.missing('a value');
    if (Math.abs(value ?? 0) === Infinity) throw this.refusal(`${next} is too large for a real.`);
    this.take();
    return literal;
  }
}

/** `newLabel` labels the float literals, in the order of the text. */
export const parseWgsl = (file: Wgsl, newLabel?: () => string): Declaration[] =>
  new Parser(file, newLabel).declarations();
