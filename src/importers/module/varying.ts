/** Puts the functions that a boundary condition gives in place of numbers on the points of its face. */
import { forEachIndex } from '../../arrays.js';
import { quote } from '../../errors.js';
import { shown } from '../../input/entries.js';
import { blame, Fault } from '../../input/options.js';
import { SIDES } from '../../spec/boundaries/sides.js';
import type { Boundary, FaceValues } from '../../spec/data.js';
import type { Place, Problem } from './problem.js';

export interface Face extends Pick<Boundary, 'axis' | 'side' | 'extent'>, Pick<Problem, 'domain'> {
  readonly grid: readonly Float64Array[];
  /** The entry that gives the condition. */
  readonly path: string;
  /** Under a symmetry, the first two axes are also called r and z. */
  readonly isRadial: boolean;
}

const ONE_OBJECT = 'gets one object with the coordinates and the time. Write it as ({ x, y, t }) => ...';

/** Knows whether the time has been asked for, and refuses to be taken for a number. */
class Asked implements Place {
  needsTime = false;

  constructor(
    private readonly point: readonly number[],
    private readonly instant: number,
    private readonly isRadial: boolean,
  ) {}

  get x(): number {
    return this.along(0);
  }
  get y(): number {
    return this.along(1);
  }
  get r(): number {
    if (this.isRadial) return this.along(0);
    throw new Fault('asks for r, but the case has no symmetry.');
  }
  get z(): number {
    return this.along(this.isRadial ? 1 : 2);
  }
  get w(): number {
    return this.along(3);
  }
  get t(): number {
    this.needsTime = true;
    return this.instant;
  }

  [Symbol.toPrimitive](): never {
    throw new Fault(ONE_OBJECT);
  }

  private along(axis: number): number {
    if (axis < this.point.length) return this.point[axis];
    throw new Fault(`asks for ${SIDES[axis][0]}, but the domain has no such axis.`);
  }
}

// Any other name would be undefined, and a comparison with it silently false.
Object.setPrototypeOf(
  Asked.prototype,
  new Proxy(
    {},
    {
      get(plain, name): unknown {
        if (typeof name === 'symbol' || name in plain || name === 'toJSON') return Reflect.get(plain, name);
        throw new Fault(
          `asks for ${quote(name)}. Choose from x, y, z and w, r under a symmetry, and t for the time.`,
        );
      },
    },
  ),
);

type AtPlace = (place: Place) => readonly number[];

/** The points of a face. Those beyond the extent count as on its edge. */
function pointsOn({ grid, domain, axis, side, extent }: Face): number[][] {
  const points: number[][] = [];
  forEachIndex(grid.map((x) => x.length).with(axis, 1), (index) => {
    points.push(
      index.map((i, other) => {
        if (other === axis) return domain[axis][side === 'low' ? 0 : 1];
        const [x, range] = [grid[other][i], extent?.[other]];
        const within = Math.max(Number(range?.[0]), Math.min(x, Number(range?.[1])));
        return Number.isNaN(within) ? x : within;
      }),
    );
  });
  return points;
}

/** The numbers of some points, and whether any asked for the time. */
function onPoints(
  name: string,
  at: AtPlace,
  points: readonly (readonly number[])[],
  { isRadial }: Face,
  time: number,
): [number[], boolean] {
  const values: number[] = [];
  let needsTime = false;
  for (const point of points) {
    const asked = new Asked(point, time, isRadial);
    try {
      values.push(...at(asked));
    } catch (error) {
      const problem =
        error instanceof Fault ? error.message : `throws ${error instanceof Error ? error : shown(error)}.`;
      const place = [...point.map((x, other) => [SIDES[other][0], x] as const), ['t', time] as const];
      const where = place.map(([letter, value]) => `${letter} = ${Number(value.toPrecision(6))}`).join(', ');
      throw new Fault(
        problem === ONE_OBJECT ? `${name} ${problem}` : `${name}: ${problem} This is at ${where}.`,
      );
    }
    needsTime ||= asked.needsTime;
  }
  return [values, needsTime];
}

/** `listed` checks what the function gives at a point. The result has the first point's numbers, and those of all. */
export function varyingOf(
  name: string,
  given: (place: Place) => unknown,
  listed: (value: unknown) => readonly number[],
  face: Face,
): { first: readonly number[]; values: FaceValues } {
  if (given.length > 1) throw new Fault(`${name} ${ONE_OBJECT}`);
  let first: readonly number[] | undefined;
  const at = (place: Place): readonly number[] => {
    const list = listed(given(place));
    first ??= list;
    if (list.length === first.length) return list;
    throw new Fault(`gives ${first.length} numbers at one point, and ${list.length} at another.`);
  };
  const points = pointsOn(face);
  const [values, needsTime] = onPoints(name, at, points, face, 0);
  const later = (time: number, some: readonly number[][]): number[] =>
    blame(face.path, () => onPoints(name, at, some, face, time)[0]);
  const inTime = Object.assign((time: number) => later(time, points), {
    at: (time: number, point: number) => later(time, [points[point]]),
  });
  return { first: first ?? [], values: needsTime ? inTime : values };
}
