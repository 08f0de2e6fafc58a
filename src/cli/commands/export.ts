/** `shockline export`: writes a case as a HyPar folder. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { withRun } from '../../driver/launch.js';
import { locating, ShocklineError } from '../../errors.js';
import type { Case } from '../../importers/case/case.js';
import { folderFiles } from '../../importers/hypar/export.js';
import { MODULE_EXTENSION } from '../../node/case-module.js';
import { prepareFolder, writeAtomically } from '../../node/files.js';
import { type LoadedCase, loadCase } from '../../node/load-case.js';
import { NODE } from '../../node/platform.js';
import { MODELS } from '../../physics/index.js';
import { ZONE_TYPES } from '../../spec/boundaries/zone-types.js';
import type { CaseFlags } from '../flags.js';
import { print, warn } from '../terminal/print.js';

/** Waves often become twice as fast as they are at the start. */
const RESERVE = 0.5;

/** HyPar has only fixed steps, so a CFL number becomes one. */
async function fixedSteps({ setup }: LoadedCase): Promise<Partial<Case['solver']>> {
  const { timing, additive } = setup;
  // Steps that follow a tolerance have no fixed step that could stand for them.
  if ('dt' in timing || additive) return {};
  const [rate] = await withRun(setup, { backend: 'cpu', onWarning: warn }, NODE, ({ solver }) =>
    solver.stepper.stepRates(solver),
  );
  const steps = Math.ceil(timing.interval / Math.min((RESERVE * timing.cfl) / rate, timing.longest));
  const dt = timing.interval / steps;
  print(`The time step is ${dt}, which is half of what the CFL number allows at the start.`);
  const cleared = { cfl: undefined, end_time: undefined, output_interval: undefined, max_dt: undefined };
  return { ...cleared, dt, file_op_iter: steps, n_iter: Math.round(timing.end / dt) };
}

function warnOfExtras({ setup }: LoadedCase): void {
  const { spec, wgsl, probes, interpolation, additive, physics, zones } = setup;
  const { space, integrator } = spec;
  const [family] = integrator.name.split(' ');
  const extras: Record<string, unknown> = {
    ...Object.fromEntries(zones.map(({ type }) => [`the boundary ${type}`, ZONE_TYPES[type].notInHyPar])),
    symmetry: setup.symmetry,
    scalars: physics.scalars,
    ib_slip: physics.immersed?.slips,
    history: setup.history.length > 0,
    averages: setup.averages.length > 0,
    [`the model ${spec.equations.model}`]: MODELS[spec.equations.model].notInHyPar,
    [`hyp_space_scheme ${space.scheme}`]: interpolation.notInHyPar,
    riemann_solver: space.flux.kind === 'volumes' && space.flux.riemann !== interpolation.riemann,
    theta: space.limiting.kind === 'slope' && space.limiting.theta !== 1,
    "viscosity in Burgers' equation": physics.constants?.VISCOSITY,
    implicit: additive?.terms.length,
    super_steps: additive?.superSteps,
    steady: spec.steady,
    WGSL: wgsl.length > 0,
    positivity: spec.safeguards.positivity,
    probes: probes.length > 0,
    'Kreiss-Oliger dissipation': space.dissipation,
    [`time_scheme ${family}`]: ['icn', 'shu-osher'].includes(family),
    [`par_space_scheme ${space.parabolic.scheme}`]: !['2', '4'].includes(space.parabolic.scheme),
  };
  const used = Object.keys(extras).filter((name) => extras[name]);
  if (used.length > 0) warn(`Shockline can run this folder, but HyPar lacks ${used.join(', ')}.`);
}

/** Modules have these without asking, so they are no cause for a warning. */
function noteDefaults({ setup: { spec, positivity, entropyFix, carbuncleFix, zones } }: LoadedCase): void {
  const defaults = {
    positivity: positivity && !spec.safeguards.positivity,
    entropy_fix: entropyFix,
    carbuncle_fix: carbuncleFix,
    dirichlet_at: spec.dirichletAt === 'face' && zones.some(({ type }) => type === 'dirichlet'),
  };
  const used = Object.entries(defaults).flatMap(([name, isUsed]) => (isUsed ? name : []));
  if (used.length > 0) print(`HyPar has no ${used.join(', ')}, so its numbers can differ from Shockline's.`);
}

export async function exportCommand(path: string, flags: CaseFlags & { out?: string }): Promise<void> {
  const directory = flags.out ?? `${path.replace(MODULE_EXTENSION, '')}.hypar`;
  const loaded = await loadCase(path, warn, flags.set);
  const { case: given, setup } = loaded;
  const hyp_interp_type = setup.characteristic ? 'characteristic' : 'components';
  const steps = await locating(loaded.locate, () => fixedSteps(loaded));
  const solver = { ...given.solver, hyp_interp_type, ...steps } as const;
  const files = Object.entries(locating(loaded.locate, () => folderFiles({ ...given, solver }, setup)));
  // Any other input there would become a part of this case.
  const isInTheWay = (name: string): boolean =>
    /(\.inp|petscrc)$/.test(name) || files.some(([own]) => own === name);
  const taken =
    statSync(directory, { throwIfNoEntry: false })?.isDirectory() && readdirSync(directory).find(isInTheWay);
  if (taken)
    throw new ShocklineError(`${join(directory, taken)}: exists already. Name another folder with --out.`);
  warnOfExtras(loaded);
  noteDefaults(loaded);
  prepareFolder(directory);
  for (const [name, pieces] of files) writeAtomically(join(directory, name), pieces);
  print(`Wrote ${directory}`);
}
