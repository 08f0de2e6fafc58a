/** The lines of PETSc's monitors. */
import { scientific } from '../../printf.js';
import { short } from '../diagnostics/diagnosis.js';

const LABELS = { snes: '  % SNES Function norm', ksp: '    % KSP Residual norm' };

export const monitorLine = (monitor: keyof typeof LABELS, iteration: number, norm: number): string =>
  `${LABELS[monitor].replace('%', `${iteration}`.padStart(3))} ${scientific(norm, 12).toLowerCase()}`;

export const stepLine = (step: number, dt: number, time: number): string =>
  `${step} TS dt ${short(dt)} time ${short(time)}`;

export interface Verdict {
  readonly isAccepted: boolean;
  readonly next: number;
  /** The norm of the weighted error, where there is an estimate. */
  readonly error?: number;
}

export function adaptLine(name: string, step: number, time: number, dt: number, verdict: Verdict): string {
  const { isAccepted, next, error } = verdict;
  const [taken, chosen] = [dt, next].map((length) => scientific(length, 3).toLowerCase());
  const head = `      TSAdapt ${name} step ${`${step}`.padStart(3)} ${isAccepted ? 'accepted' : 'rejected'}`;
  return `${head} t=${`${short(time)}`.padEnd(11)}+ ${taken} dt=${chosen}${error === undefined ? '' : ` wlte=${short(error, 3)}`}`;
}
