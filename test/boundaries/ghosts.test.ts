import { expect, test } from 'vitest';
import { checkCase } from '../../src/importers/case/check-case.js';
import { isKernel } from '../../src/kernels/actions.js';
import { NODE } from '../../src/node/platform.js';
import { ALONE } from '../../src/parallel/communicator.js';
import { planStep } from '../../src/solver/plan.js';
import { swirl } from '../support/cases.js';

/** The plan of the first of four ranks, which split a periodic plane along both axes. */
function planWith(solver) {
  const given = swirl([16, 16], { solver: { hyp_space_scheme: 'muscl2', iproc: [2, 2], ...solver } });
  const setup = checkCase(given, () => {}, { ...ALONE, size: 4 });
  return planStep([setup], { precision: 'f64' }, NODE.readShader);
}

const messagesIn = (actions) =>
  actions.filter((one) => isKernel(one) && one.kernel.name === 'packing').length;

test('a stage exchanges corners only if its own kernels read them', () => {
  const measured = planWith({ carbuncle_fix: false, history: ['enstrophy'] });
  expect(messagesIn(measured.evaluation)).toBe(4);
  expect(messagesIn(measured.recording)).toBe(8);
  expect(messagesIn(planWith({ carbuncle_fix: true }).evaluation)).toBe(8);
});
