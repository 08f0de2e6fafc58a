/** The names of the sides of a module's domain. */

/** A face, both faces of an axis, or every face that is not named otherwise. */
export type SideName = 'left' | 'right' | 'bottom' | 'top' | 'back' | 'front' | 'x' | 'y' | 'z' | 'w' | 'all';

/** For each axis: its name, and those of its low and its high face. */
export const SIDES: readonly (readonly SideName[])[] = [
  ['x', 'left', 'right'],
  ['y', 'bottom', 'top'],
  ['z', 'back', 'front'],
  ['w', 'w', 'w'],
];
