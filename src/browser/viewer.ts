/** The page of `shockline view`: runs a case, and draws it as it goes. */
import type { Solution } from '../api.js';
import type { Case } from '../case/case.js';
import { launch, setUp } from '../driver/launch.js';
import type { Solver } from '../driver/solver.js';
import { mediumOf } from '../models/medium.js';
import { figureOf } from '../plot/figure.js';
import { type Described, sectionOf, variablesOf } from '../plot/section.js';
import { BROWSER } from './platform.js';

/** A run takes at least this many frames, however fast the device is. */
const FEWEST_FRAMES = 150;

const element = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const [pause, restart] = [element<HTMLButtonElement>('pause'), element<HTMLButtonElement>('restart')];
const [choice, picture] = [element<HTMLSelectElement>('variable'), element<HTMLCanvasElement>('picture')];

const given: Case = await (await fetch('case.json')).json();
const medium = mediumOf(given.solver.model, given.physics);
const described = (solution: Solution): Described => ({
  ...solution,
  medium,
  iblank: solution.fields.iblank?.values,
});
const say = (message: string): void => element('messages').append(`${message}\n`);

let paused = false;

async function draw(solution: Solution, { backend, finished }: Solver): Promise<void> {
  const { svg, width, height } = figureOf([sectionOf(described(solution), choice.value)], {
    time: solution.time,
  });
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  Object.assign(picture, { width, height }).getContext('2d')?.drawImage(image, 0, 0);
  element('status').textContent =
    `${choice.value} at step ${solution.step}${finished ? ', finished' : ''}. Backend: ${backend.kind} (${backend.device}), ${backend.precision}`;
}

function nextStep({ setup: { timing, solver }, position }: Solver): number {
  const steps = Math.ceil((timing.end - timing.start) / FEWEST_FRAMES / (position.dt || Infinity)) || 1;
  return Math.min(position.step + steps, 'dt' in timing ? solver.n_iter : Infinity);
}

async function show(): Promise<void> {
  const options = { onWarning: say };
  const solver = await launch(
    setUp({ ...given, solver: { ...given.solver, use_gpu: true } }, options),
    options,
    BROWSER,
  );
  let solution = await solver.state();
  choice.replaceChildren(...variablesOf(described(solution)).map((name) => new Option(name)));
  for (let drawn = ''; ; await new Promise(requestAnimationFrame)) {
    if (drawn !== `${solution.step} ${choice.value}`) {
      drawn = `${solution.step} ${choice.value}`;
      await draw(solution, solver);
    }
    if (paused || solver.finished) continue;
    await solver.advance(nextStep(solver));
    solution = await solver.state();
  }
}

pause.onclick = () => {
  paused = !paused;
  pause.textContent = paused ? 'Go on' : 'Pause';
};
restart.onclick = () => location.reload();
show().catch((error: Error) => say(`error: ${error.message}`));
