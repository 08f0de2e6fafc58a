/** The page of `shockline view`: runs a case, and draws it as it goes. */

import type { Callback, Solution } from '../api.js';
import { mapValues } from '../arrays.js';
import { launch, type SingleRun, setUp } from '../driver/launch.js';
import type { Described } from '../formats/described.js';
import type { Case } from '../importers/case/case.js';
import { mediumOf } from '../importers/case/models/index.js';
import { figureOf } from '../plot/figure.js';
import { sectionOf, variablesOf } from '../plot/section.js';
import { svgOf } from '../plot/svg.js';
import { BROWSER } from './platform.js';

/** A run takes at least this many frames, however fast the device is. */
const FEWEST_FRAMES = 150;
/** A figure of the usual width then fits the page. */
const DPI = 130;

const element = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const [pause, restart] = [element<HTMLButtonElement>('pause'), element<HTMLButtonElement>('restart')];
const [choice, picture] = [element<HTMLSelectElement>('variable'), element<HTMLCanvasElement>('picture')];

const given: Case = await (await fetch('case.json')).json();
const medium = mediumOf(given.solver.model, given.physics);
function described(solution: Solution): Described {
  const points = solution.values.length / solution.nvars;
  const scalars = Object.entries(solution.fields).filter(([, { values }]) => values.length === points);
  const { iblank, ...fields } = mapValues(Object.fromEntries(scalars), ({ values }) => values);
  return { ...solution, medium, iblank, fields };
}
const say = (message: string): void => element('messages').append(`${message}\n`);

let paused = false;

async function draw(solution: Solution, { backend, solver: { finished } }: SingleRun): Promise<void> {
  const section = sectionOf(described(solution), choice.value);
  const figure = figureOf([section], { time: solution.time, dpi: DPI });
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(await svgOf(figure, 'px'))}`;
  await image.decode();
  const { width, height } = image;
  Object.assign(picture, { width, height }).getContext('2d')?.drawImage(image, 0, 0);
  element('status').textContent =
    `${choice.value} at step ${solution.step}${finished ? ', finished' : ''}. Backend: ${backend.kind} (${backend.device}), ${backend.precision}`;
}

async function show(): Promise<void> {
  const options = { onWarning: say };
  const setup = setUp({ ...given, solver: { ...given.solver, use_gpu: true } }, options);
  const single = await launch(setup, options, BROWSER);
  choice.replaceChildren(...variablesOf(described(await single.state())).map((name) => new Option(name)));
  const drawing: Callback = {
    get pauseEvery() {
      const { start, end } = setup.timing;
      return Math.ceil((end - start) / FEWEST_FRAMES / (single.solver.position.dt || Infinity)) || 1;
    },
    // The last pause never ends, so that another variable can still be chosen.
    async onPause({ finished }) {
      if (single.solver.failure) return;
      const solution = await single.state();
      for (let drawn = ''; !drawn || paused || finished; await new Promise(requestAnimationFrame)) {
        if (drawn === choice.value) continue;
        drawn = choice.value;
        await draw(solution, single);
      }
    },
  };
  await single.run([drawing]);
}

pause.onclick = () => {
  paused = !paused;
  pause.textContent = paused ? 'Go on' : 'Pause';
};
restart.onclick = () => location.reload();
show().catch((error: Error) => say(`error: ${error.message}`));
