/** Puts the functions that a boundary condition gives in place of numbers on the points of its face. */
import { forEachIndex } from '../../arrays.js';
import { blame, Fault, quote } from '../../errors.js';
import { shown } from '../../input/entries.js';
import type { FaceValues } from '../../spec/data.js';
import type { Boundary } from '../case/boundaries.js';
import type { Place, Problem } from './problem.js';
import { placeText } from './sampling.js';

export interface SidePatch extends Pick<Boundary, 'axis' | 'side' | 'extent'>, Pick<Problem, 'domain'> {
  readonly grid: readonly Float64Array[];
  /** The entry that gives the condition. */
  readonly path: string;
  /** Under a symmetry, the first two axes are also called r and z. */
  readonly isRadial: boolean;
}

/** Checks what a function gives at a point, and makes a list of it. */
export type Lister = (value: unknown) => readonly number[];

const ONE_OBJECT = 'gets one object with the coordinates and the time. Write it as ({ x, y, t }) => ...';

/** The points of a face. Those beyond the extent count as on its edge. */
function pointsOn({ grid, domain, axis, side, extent }: SidePatch): number[][] {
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

/** What is wrong with asking a place for a name. It would be undefined, and a comparison with it silently false. */
function faultOfAsking(name: string): Fault {
  if (name === 'r') return new Fault('asks for r, but the case has no symmetry.');
  if (/^[xyzw]$/.test(name)) return new Fault(`asks for ${name}, but the domain has no such axis.`);
  return new Fault(
    `asks for ${quote(name)}. Choose from x, y, z and w, r under a symmetry, and t for the time.`,
  );
}

/** The numbers of the face's first point at the start, and those of all. A function that does not ask for the time is called only now. */
export function varyingOf(
  name: string,
  at: (place: Place) => unknown,
  listed: Lister,
  patch: SidePatch,
): { first: readonly number[]; values: FaceValues } {
  if (at.length > 1) throw new Fault(`${name} ${ONE_OBJECT}`);
  const points = pointsOn(patch);
  const axes = new Map<string | symbol, number>(patch.grid.map((_, axis) => ['xyzw'[axis], axis]));
  if (patch.isRadial) axes.set('r', 0);
  if (patch.isRadial && axes.has('y')) axes.set('z', 1);

  let [point, time, needsTime] = [points[0], 0, false];
  const place = new Proxy({} as Place, {
    get(plain, key): unknown {
      const axis = axes.get(key);
      if (axis !== undefined) return point[axis];
      if (key === 't') {
        needsTime = true;
        return time;
      }
      if (key === Symbol.toPrimitive) throw new Fault(ONE_OBJECT);
      if (typeof key === 'symbol' || key in plain || key === 'toJSON') return Reflect.get(plain, key);
      throw faultOfAsking(key);
    },
  });

  let first: readonly number[] | undefined;
  function valuesAt(when: number, some: readonly number[][]): number[] {
    const values: number[] = [];
    time = when;
    try {
      for (point of some) {
        const list = listed(at(place));
        first ??= list;
        if (list.length !== first.length)
          throw new Fault(`gives ${first.length} numbers at one point, and ${list.length} at another.`);
        values.push(...list);
      }
      return values;
    } catch (error) {
      const problem =
        error instanceof Fault ? error.message : `throws ${error instanceof Error ? error : shown(error)}.`;
      if (problem === ONE_OBJECT) throw new Fault(`${name} ${problem}`);
      throw new Fault(
        `${name}: ${problem} This is at ${placeText(point)}, t = ${Number(time.toPrecision(6))}.`,
      );
    }
  }

  const values = valuesAt(0, points);
  const inTime = Object.assign((when: number) => blame(patch.path, () => valuesAt(when, points)), {
    at: (when: number, index: number) => blame(patch.path, () => valuesAt(when, [points[index]])),
  });
  return { first: first ?? [], values: needsTime ? inTime : values };
}
