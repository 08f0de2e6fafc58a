/** WGSL's types: zero values, conversions and constructors. */
import { times } from '../arrays.js';
import { type Graph, Scalar } from './graph.js';
import { Integer, mapValue, type Struct, toScalar, type Value } from './values.js';
import { type IntegerType, Unsupported } from './wgsl/syntax.js';

export type Type =
  | ScalarType
  | { readonly element: Type; readonly count: number }
  | { readonly name: string; readonly members: readonly (readonly [name: string, type: Type])[] };
type ScalarType = 'real' | 'bool' | IntegerType;

export const SCALAR_TYPES: ReadonlyMap<string, ScalarType> = new Map([
  ['f32', 'real'],
  ['bool', 'bool'],
  ['i32', 'i32'],
  ['u32', 'u32'],
]);

/** The least integer of each type, and the first beyond it. */
const RANGES = { abstract: [-(2n ** 63n), 2n ** 63n], i32: [-(2n ** 31n), 2n ** 31n], u32: [0n, 2n ** 32n] };
/** Where two types meet, the earlier of these becomes the later. */
const RANKS: readonly Type[] = ['abstract', 'u32', 'i32', 'real'];

export function nameOf(type: Type): string {
  if (typeof type === 'string') return type;
  return 'name' in type ? type.name : `array<${nameOf(type.element)}, ${type.count}>`;
}

export function zeroOf(graph: Graph, type: Type): Value {
  if (type === 'real' || type === 'bool') return graph.constant(0);
  if (typeof type === 'string') return new Integer(type, 0n);
  if ('members' in type)
    return Object.fromEntries(type.members.map(([name, of]) => [name, zeroOf(graph, of)]));
  const element = zeroOf(graph, type.element);
  return times(type.count, () => element);
}

/** A truth value counts as a real. */
export function typeOf(value: Value): Type {
  if (value instanceof Scalar || typeof value === 'number') return 'real';
  if (value instanceof Integer) return value.type;
  if (Array.isArray(value)) return { element: typeOf(value[0]), count: value.length };
  const members = Object.entries(value).map(([name, member]) => [name, typeOf(member)] as const);
  return { name: `struct of ${Object.keys(value).join(', ')}`, members };
}

function commonType(a: Type, b: Type): Type {
  if (typeof a === 'string') return RANKS.indexOf(b) > RANKS.indexOf(a) ? b : a;
  return typeof b !== 'string' && 'element' in a && 'element' in b
    ? { ...a, element: commonType(a.element, b.element) }
    : a;
}

/** The values, in the one type that all of them can take. */
export function unified(graph: Graph, values: readonly Value[]): Value[] {
  const type = values.map(typeOf).reduce(commonType);
  return values.map((value) => convert(graph, value, type));
}

/** An integer as one of a type that holds it. */
export function fitted(integer: Integer, type: IntegerType): Integer {
  const { known, doubt } = integer;
  if (known === undefined)
    throw new Unsupported(`expected the type ${type} here, not ${integer.type}. Convert it with ${type}().`);
  const [least, beyond] = RANGES[type];
  if (known >= least && known < beyond) return new Integer(type, known, doubt);
  const room = type === 'abstract' ? '64 bits' : `the type ${type}`;
  throw new Unsupported(
    `the integer ${known} does not fit into ${room}. If it is to be a real, write ${known}.0.`,
  );
}

export const isAbstract = (value: Value): boolean =>
  Array.isArray(value) ? isAbstract(value[0]) : value instanceof Integer && value.type === 'abstract';

/** Outside of constant expressions, an abstract integer is an i32. */
export const concrete = (value: Value): Value =>
  isAbstract(value) ? mapValue(value, (integer) => fitted(integer as Integer, 'i32')) : value;

function toInteger(value: Value, type: IntegerType): Integer {
  if (value instanceof Integer) return value.type === type ? value : fitted(value, type);
  if (typeof value === 'number') return fitted(new Integer('abstract', BigInt(value)), type);
  throw new Unsupported(
    'expected an integer here. Convert the value with i32(), or if a variable is to be a real, begin it with 0.0 in place of 0.',
  );
}

/**
 * A value as one of a type. Beyond what WGSL allows, any integer may stand for a real, or for the same integer of another
 * type. A struct that WGSL has made is right as it is, so the members are converted only for one from TypeScript.
 */
export function convert(graph: Graph, value: Value, type: Type, isForeign: boolean = false): Value {
  if (type === 'real' || type === 'bool') return toScalar(graph, value);
  if (typeof type === 'string') return toInteger(value, type);
  if ('element' in type) {
    if (!Array.isArray(value) || value.length !== type.count)
      throw new Unsupported(`expected an array of ${type.count} values here.`);
    if (type.element === 'real' && value.every((item) => item instanceof Scalar)) return value;
    return value.map((item) => convert(graph, item, type.element, isForeign));
  }
  if (!type.members.every(([name]) => Object.hasOwn(Object(value), name)))
    throw new Unsupported(`expected a ${type.name} here.`);
  if (!isForeign) return value;
  const given = value as Struct;
  return Object.fromEntries(type.members.map(([name, of]) => [name, convert(graph, given[name], of, true)]));
}

export function truncated(graph: Graph, real: Scalar): Scalar {
  const size = graph.apply('floor', graph.apply('abs', real));
  return graph.apply('select', graph.apply('less', real, 0), size.negatedIf(true), size);
}

/** The 32 bits of an integer, read as one of a type. */
export const in32Bits = (value: bigint, type: 'i32' | 'u32'): bigint =>
  type === 'u32' ? BigInt.asUintN(32, value) : BigInt.asIntN(32, value);

/** `i32(value)` or `u32(value)`. A real beyond the type's range gives the nearest f32 within it. */
function cast(graph: Graph, value: Value, type: 'i32' | 'u32'): Integer {
  if (value instanceof Integer) {
    if (value.type === 'abstract' || value.type === type) return toInteger(value, type);
    const { known, doubt } = value;
    return new Integer(type, known === undefined ? value.word(graph) : in32Bits(known, type), doubt);
  }
  const real = toScalar(graph, value);
  if (real.term.isTruth) return new Integer(type, graph.asReal(real));
  const [least, beyond] = RANGES[type].map(Number);
  const [low, end, high] = [least, beyond, beyond * (1 - 2 ** -24)].map((bound) => graph.constant(bound));
  const whole = truncated(graph, graph.apply('max', real, low));
  const result = graph.apply('select', graph.apply('lessEqual', end, real), high, whole);
  return new Integer(type, Number.isInteger(result.constant) ? BigInt(result.constant as number) : result);
}

/** `real(value)`, which shows that an integer is meant. */
function castToReal(graph: Graph, value: Value): Scalar {
  const isMeant = value instanceof Integer && !value.doubt?.isCertain;
  return isMeant ? value.real(graph) : graph.asReal(toScalar(graph, value));
}

/** The value of `type(args)`. */
export function construct(graph: Graph, type: Type, args: readonly Value[]): Value {
  if (args.length === 0) return zeroOf(graph, type);
  const count = typeof type === 'string' ? 1 : 'count' in type ? type.count : type.members.length;
  if (count !== args.length)
    throw new Unsupported(`this ${nameOf(type)} needs ${count} values, not ${args.length}.`);
  const [first] = args;
  if (type === 'real') return castToReal(graph, first);
  if (type === 'bool')
    return graph.asTruth(first instanceof Integer ? first.real(graph) : toScalar(graph, first));
  if (typeof type === 'string') return cast(graph, first, type as 'i32' | 'u32');
  if ('element' in type) return convert(graph, args, type);
  return Object.fromEntries(type.members.map(([name, of], i) => [name, convert(graph, args[i], of)]));
}
