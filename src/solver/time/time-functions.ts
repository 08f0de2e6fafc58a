/** Finds all that varies in time whatever the state does: in a user's WGSL, at the boundaries, and in a model's coefficients. */
import { cached, product, times, unravel } from '../../arrays.js';
import { onHost } from '../../compiler/evaluate.js';
import { type Graph, Scalar, type Term, termsOf } from '../../compiler/graph.js';
import { ownName } from '../../compiler/program.js';
import { Tracer } from '../../compiler/tracer.js';
import { nameOf, type Type, zeroOf } from '../../compiler/types.js';
import { mapValue, type Struct, type Value } from '../../compiler/values.js';
import { literalsOf } from '../../kernels/compose.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Setup } from '../../setup/setup.js';
import type { Zone } from '../../spec/boundaries/coverage.js';

/** Some numbers at each of some points. A result may be overwritten by the next. */
export interface TimeFunction {
  readonly points: number;
  at(time: number, point: number): ArrayLike<number>;
  /** Numbers that change their signs where something may happen, however briefly. */
  readonly events?: (time: number) => ArrayLike<number>;
}

/** What a term depends on, as bits. */
const [TIME, PLACE, STATE] = [1, 2, 4];

/** The inputs of a formula: the time, a value for all that is not known, the state, and then the coordinates. */
const [OF_TIME, OF_UNKNOWN, OF_STATE, OF_PLACE] = [0, 1, 2, 3];

const scalarsIn = (value: Value): Scalar[] => {
  const found: Scalar[] = [];
  mapValue(value, (one) => {
    if (one instanceof Scalar) found.push(one);
    return one;
  });
  return found;
};

/** The results of the user's boundary function for a zone, or else of all functions of a cell. */
function resultsOf(space: Workspace, setup: Setup, graph: Graph, zone?: Zone): Scalar[] {
  const { program, grid, target } = space;
  const literals = literalsOf(setup, target.precision);
  const tracer = new Tracer(program, graph, (literal) =>
    space.literals.has(literal) ? graph.constant(literals[program.adjustable.indexOf(literal)]) : undefined,
  );
  const unknown = (type: Type): Value => mapValue(zeroOf(graph, type), () => graph.index(OF_UNKNOWN));
  const u = times(setup.nvars, () => graph.index(OF_STATE));
  const known = {
    time: graph.index(OF_TIME),
    x: grid.axes.map((axis) => graph.index(OF_PLACE + axis)),
    spacing: grid.axes.map((axis) => graph.constant(grid.spacing(axis, 0))),
    u,
    mirror: u,
    depth: 1,
  };
  const filled = (type: Type): Struct => ({ ...(unknown(type) as Struct), ...known });
  if (zone?.name) {
    const name = ownName(zone.name);
    const inward = zone.side === 'low' ? 1 : -1;
    const [values, velocity] = [setup.nvars, grid.ndims].map((count) => Array(count).fill(0));
    const numbers = { axis: zone.axis, inward, degree: 0, values, velocity, density: 0, pressure: 0 };
    return scalarsIn(tracer.call(name, numbers, filled(tracer.signature(name)[1])));
  }
  return [...setup.hooks].flatMap((name) => {
    const types = tracer.signature(name).slice(0, -1);
    if (!types.map(nameOf).includes('Cell')) return [];
    const argumentsAlong = (axis: number): Value[] =>
      types.map((type) => (nameOf(type) === 'Cell' ? filled(type) : type === 'u32' ? axis : unknown(type)));
    return grid.axes.flatMap((axis) => scalarsIn(tracer.call(name, ...argumentsAlong(axis))));
  });
}

function dependenciesOf(terms: readonly Term[]): Map<Term, number> {
  const bits = new Map<Term, number>();
  for (const term of terms) {
    const own =
      term.op !== 'index' ? 0 : term.axis === OF_TIME ? TIME : term.axis >= OF_PLACE ? PLACE : STATE;
    const all = term.operands.reduce((found, operand) => found | (bits.get(operand.term) ?? 0), own);
    bits.set(term, all);
  }
  return bits;
}

/** The largest parts of some results that depend on the time but not on the state, with and without the place. */
function forcingIn(results: readonly Scalar[]): Scalar[] {
  const terms = termsOf(results);
  const bits = dependenciesOf(terms);
  const bitsOf = (term: Term): number => bits.get(term) ?? 0;
  const isForcing = (term: Term): boolean => (bitsOf(term) & ~PLACE) === TIME;
  const parts = terms.flatMap((user) =>
    user.operands.filter(({ term }) => isForcing(term) && bitsOf(term) !== bitsOf(user)),
  );
  // The phase in sin(u + t) is a straight line, so only the results show how fast it makes them change.
  const isPhase = (part: Scalar): boolean =>
    termsOf([part]).every(({ op }) => ['add', 'mul', 'index', 'constant'].includes(op));
  const wholes = results.filter(
    ({ term }) => isForcing(term) || (bitsOf(term) & TIME && parts.some(isPhase)),
  );
  return [...new Set([...parts, ...wholes].map(({ term }) => term))].map((term) => new Scalar(term));
}

/** The sums and comparisons of the time alone, such as the t - 3 in a pulse. Sums within a sine, which has a floor, are left out. */
function eventsIn(graph: Graph, results: readonly Scalar[]): Scalar[] {
  const terms = termsOf(results);
  const bits = dependenciesOf(terms);
  return terms.flatMap((term) => {
    const whole = new Scalar(term);
    if (bits.get(term) !== TIME || termsOf([whole]).some(({ op }) => op === 'floor')) return [];
    const [a, b] = term.operands;
    if (term.op === 'less' || term.op === 'lessEqual') return graph.apply('add', a, b.negatedIf(true));
    return term.op === 'add' ? whole : [];
  });
}

function wgslFunction(space: Workspace, setup: Setup, zone?: Zone): TimeFunction {
  const { grid } = space;
  const inputs = [0, 0, setup.unit, ...grid.axes.map(() => 0)];
  let isLocal = false;
  const forcing = onHost(inputs.length, (graph) => {
    const parts = forcingIn(resultsOf(space, setup, graph, zone));
    isLocal = termsOf(parts).some((term) => term.op === 'index' && term.axis >= OF_PLACE);
    return parts;
  });
  const events = onHost(inputs.length, (graph) => eventsIn(graph, resultsOf(space, setup, graph, zone)));
  const { start, size } = zone?.box ?? grid.interior;
  const places = new Map<number, number[]>();
  const inputsAt = (time: number, point: number): number[] => {
    const all = cached(places, point, () => [
      ...inputs.slice(0, OF_PLACE),
      ...unravel(point, size).map((i, axis) => grid.x(axis, start[axis] + i)),
    ]);
    all[OF_TIME] = time;
    return all;
  };
  return {
    points: isLocal ? product(size) : 1,
    at: (time, point) => forcing(inputsAt(time, point)),
    events: (time) => events(inputsAt(time, 0)),
  };
}

/** For a member of a batch. Every rank finds the same functions. */
export function timeFunctionsOf(space: Workspace, setup: Setup): TimeFunction[] {
  const { wgsl, zones, physics, grid } = setup;
  const readers = wgsl.some(({ text }) => /\.\s*time\b/.test(text))
    ? [undefined, ...zones.filter(({ name }) => name)]
    : [];
  const sides = zones.flatMap(({ varying = {}, axis }) =>
    Object.values(varying)
      .filter((values) => typeof values === 'function')
      .map((values) => ({ points: values.at ? grid.points / grid.size[axis] : 1, at: values.at ?? values })),
  );
  const members = Object.values(physics.members ?? {}).flatMap((member): TimeFunction[] =>
    'when' in member ? [{ points: 1, at: (time) => [member.when(time)].flat() }] : [],
  );
  return [...readers.map((zone) => wgslFunction(space, setup, zone)), ...sides, ...members];
}
