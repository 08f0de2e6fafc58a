/** Runs Athena++ on Orszag and Tang's vortex. `ATHENA` names an executable for that problem, with the flux HLLD. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { inScratch } from './peer.js';

export const ATHENA = process.env.ATHENA && resolve(process.env.ATHENA);

function inputOf(cells: number, gamma: number, steps: number): string {
  const axis = (count: number, k: number): string =>
    `nx${k} = ${count}\nx${k}min = -0.5\nx${k}max = 0.5\nix${k}_bc = periodic\nox${k}_bc = periodic`;
  return [
    '<job>\nproblem_id = vortex',
    `<time>\nintegrator = rk3\nxorder = 2\ncfl_number = 0.4\ntlim = 1000\nnlim = ${steps}\nncycle_out = ${steps}`,
    '<mesh>',
    ...[cells, cells, 1].map((count, i) => axis(count, i + 1)),
    `<hydro>\ngamma = ${gamma}\n`,
  ].join('\n');
}

/** The seconds of the whole process. */
export function timeAthena(cells: number, gamma: number, steps: number): number {
  return inScratch((folder) => {
    writeFileSync(join(folder, 'input'), inputOf(cells, gamma, steps));
    const began = performance.now();
    const log = execFileSync(`${ATHENA}`, ['-i', 'input'], { cwd: folder, encoding: 'utf8' });
    // It ends with status 0 after some errors.
    if (!log.includes(`cycle=${steps}`)) throw new Error(`Athena++ did not take ${steps} steps:\n${log}`);
    return (performance.now() - began) / 1000;
  });
}
