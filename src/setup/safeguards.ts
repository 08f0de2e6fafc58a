/** What keeps the solution of a fluid physical. Each is on where it can act, unless HyPar is matched. */

import type { Warn } from '../errors.js';
import type { FaultLog } from '../spec/quirks.js';
import { isCharacteristic, RIEMANN_SOLVERS } from '../spec/schemes.js';
import { splitsSound } from '../spec/space.js';
import { isSplit, outrunsWaves } from '../spec/time/additive-scheme.js';
import type { Entry } from '../spec/wording.js';
import type { Setup } from './setup.js';

export function safeguardsOf(
  { spec, quirks, additive, physics }: Pick<Setup, 'spec' | 'quirks' | 'additive' | 'physics'>,
  faults: FaultLog,
): Pick<Setup, 'positivity' | 'entropyFix' | 'carbuncleFix'> {
  const [{ safeguards: chosen, space, paths }, { upwinding, positives }] = [spec, physics];
  const { flux } = space;
  const keepsContacts =
    flux.kind === 'volumes'
      ? 'keepsContacts' in RIEMANN_SOLVERS[flux.riemann]
      : flux.kind === 'differences' && isCharacteristic(upwinding);
  const risksCarbuncle = spec.grid.length > 1 && !isSplit(additive) && keepsContacts;
  const canLimit = !outrunsWaves(additive) && positives !== undefined && space.flux.kind !== 'staggered';
  return {
    positivity: chosen.positivity ?? (canLimit && !quirks.noSafeguards),
    entropyFix:
      flux.kind === 'differences' &&
      upwinding === 'roe' &&
      (chosen.entropyFix ?? !faults.meets('expansionShock', paths.upwinding)),
    carbuncleFix: risksCarbuncle && (chosen.carbuncleFix ?? !quirks.noSafeguards),
  };
}

/** Reports each choice of the flux that was asked for, but that the equations give nothing to act on. */
export function checkHeeded(setup: Setup, unused: Warn): void {
  const { safeguards, space, paths, words } = setup.spec;
  const report = (entry: Entry, lacking: string): void =>
    unused(paths[entry], `${words[entry]} has no effect without ${lacking}. Leave it out.`);
  if (safeguards.entropyFix && !setup.entropyFix) report('entropyFix', 'the upwinding roe');
  if (safeguards.carbuncleFix && !setup.carbuncleFix)
    report('carbuncleFix', 'a contact-preserving flux that is not split, on two or more axes');
  const isUpwindedApart = isSplit(setup.additive) || setup.physics.upwinding === 'rusanov-split';
  // HyPar's examples split the flux whatever their integrator.
  if (splitsSound(space) && !isUpwindedApart && setup.spec.source !== 'folder')
    report('fluxSplit', 'an IMEX method, or the upwinding rusanov of a gas');
}
