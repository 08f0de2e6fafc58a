/** What the keywords of a case ask to have measured and written. */

import { chunks } from '../../arrays.js';
import type { Measurements, OutputChoices } from '../../spec/specification.js';
import type { Case } from './case.js';
import type { CaseInput } from './case-input.js';
import { without } from './section.js';

const MAX_PROBES = 64;

export function measurementsOf({ solver, shape: { ndims } }: CaseInput): Measurements {
  const { values } = solver;
  const { probes, history, averages } = values;
  if (probes.length % ndims !== 0 || probes.length > ndims * MAX_PROBES)
    throw solver.fault('probes', `probes needs ${ndims} coordinates for each of up to ${MAX_PROBES} points.`);
  return {
    reportEvery: Math.max(1, values.screen_op_iter),
    conservation: values.conservation_check,
    probes: probes.length
      ? { points: chunks(probes, ndims), every: values.probe_iter }
      : solver.ignore(['probe_iter'], without('probes')),
    history: history.length
      ? { names: history, every: values.history_iter }
      : solver.ignore(['history_iter'], without('a history')),
    averages: averages.length
      ? { names: averages, from: values.average_from }
      : solver.ignore(['average_from'], without('averages')),
  };
}

function faultOfFormat(format: OutputChoices['format'], ndims: number): string | undefined {
  const [, plotted = ndims] = /^tecplot(\d)d$/.exec(format) ?? [];
  if (Number(plotted) !== ndims)
    return `${format} needs ${plotted} axes, not ${ndims}. Choose text or binary.`;
  if (format === 'centpack' && ndims > 2)
    return "CentPack's files have at most two axes. Choose npy or binary.";
  return format === 'vtk' && ndims > 3 ? 'VTK has at most three axes. Choose npy or binary.' : undefined;
}

/** A case with the format that a job names, if it names one. */
export const inFormat = (given: Case, format?: string): Case =>
  format ? ({ ...given, solver: { ...given?.solver, op_file_format: format } } as Case) : given;

/** The same change as a setting, for a module or a folder. */
export const formatSetting = (format?: string): Record<string, string> =>
  format ? { 'solver.op_file_format': format } : {};

/** Some settings, with the derived fields that `--derived` names. */
export const withDerived = (
  set: Record<string, unknown> | undefined,
  derived?: readonly string[],
): typeof set => (derived ? { ...set, 'solver.op_derived': derived } : set);

export function outputOf({ solver, glmGee, shape, faults }: CaseInput): OutputChoices {
  const { op_file_format: format, op_derived: derived, op_overwrite: overwrites } = solver.values;
  const fault = faultOfFormat(format, shape.ndims);
  if (fault) throw solver.fault('op_file_format', fault);
  if (solver.values.restart_iter > 0 && !overwrites) faults.meets('restartNumber', 'solver.restart_iter');
  const hasCompanion = solver.peek.time_scheme === 'glm-gee';
  if (!hasCompanion) glmGee.ignore(['ee_mode'], without('time_scheme glm-gee'));
  return { format, derived, overwrites, writesCompanion: hasCompanion && glmGee.values.ee_mode === 'yyt' };
}
