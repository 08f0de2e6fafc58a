/** Keeps a run's checkpoint: at intervals, and when a signal asks the run to stop. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Setup } from '../case/setup.js';
import { ShocklineError } from '../errors.js';
import { CHECKPOINT_FILE, checkpointFile, parseCheckpoint } from '../node/checkpoint-file.js';
import { diskFolder, writeAtomically } from '../node/files.js';
import type { Solver } from '../solver/solver.js';
import type { ResultWriter } from './results.js';
import { warn } from './terminal.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const SIGNAL_STATUS = 128;

/** A run that stopped in good order, because it was asked to. */
export class Interruption extends ShocklineError {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** What decides the numbers, apart from how long the run is. */
function digestOf({
  solver,
  physics,
  weno,
  muscl,
  tableau,
  zones,
  timing,
  wgsl,
  matchHyPar,
  characteristic,
}: Setup): string {
  const schemes = [
    solver.hyp_space_scheme,
    solver.par_space_type,
    solver.par_space_scheme,
    solver.positivity,
    solver.ko_dissipation,
  ];
  const boundaries = zones.map(({ data, ...zone }) => zone);
  const settings = [
    schemes,
    physics.shaders,
    physics.constants,
    weno,
    muscl,
    tableau,
    boundaries,
    'cfl' in timing && timing.cfl,
  ];
  return createHash('sha256')
    .update(JSON.stringify([settings, wgsl.map(({ text }) => text), matchHyPar, characteristic]))
    .digest('hex');
}

export class Keeper {
  private readonly path: string;
  private savedAt = performance.now();
  /** Whether the checkpoint on disk is of this run. */
  private isOwn = false;
  private signal?: NodeJS.Signals;

  constructor(
    private readonly directory: string,
    private readonly solver: Solver,
    private readonly writer: ResultWriter,
    private readonly seconds: number,
  ) {
    this.path = join(directory, CHECKPOINT_FILE);
  }

  /** Takes up the checkpoint, if that is wanted and there is one, and tells whether it did. */
  begin(resume: boolean): boolean {
    if (resume !== existsSync(this.path)) {
      warn(
        resume
          ? `${this.path}: not found, so the run starts from the beginning.`
          : `${this.path}: is not used. --resume would go on from it.`,
      );
    }
    const file = resume ? diskFolder(this.directory).open(CHECKPOINT_FILE) : undefined;
    if (!file) return false;
    const saved = parseCheckpoint({ ...file, name: this.path });
    this.solver.restore(saved);
    if (saved.settings !== digestOf(this.solver.setup))
      warn('the case has other settings than when its checkpoint was taken. The new ones hold from here on.');
    this.writer.resume(saved.progress);
    this.isOwn = true;
    return true;
  }

  /** Runs an action during which the first signal waits for a pause. A second one ends the process at once. */
  async listening<T>(action: () => Promise<T>): Promise<T> {
    const stopListening = (): void => {
      for (const signal of SIGNALS) process.off(signal, note);
    };
    const note = (signal: NodeJS.Signals): void => {
      this.signal = signal;
      stopListening();
    };
    for (const signal of SIGNALS) process.on(signal, note);
    return action().finally(stopListening);
  }

  async pause(): Promise<void> {
    // Signals arrive only when the event loop turns.
    await setImmediate();
    if (this.signal || performance.now() - this.savedAt >= 1000 * this.seconds) await this.save();
    if (!this.signal) return;
    throw new Interruption(
      `Stopped by ${this.signal} after step ${this.solver.position.step}. To go on, run again with --resume.`,
      SIGNAL_STATUS + constants.signals[this.signal],
    );
  }

  /** Brings a checkpoint up to the end, from where the run can be made longer. A short run leaves none. */
  async finish(): Promise<void> {
    if (this.isOwn) await this.save();
  }

  private async save(): Promise<void> {
    const saved = {
      ...(await this.solver.save()),
      progress: this.writer.progress,
      settings: digestOf(this.solver.setup),
    };
    writeAtomically(this.path, checkpointFile(saved), { durably: true });
    this.savedAt = performance.now();
    this.isOwn = true;
  }
}
