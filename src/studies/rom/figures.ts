/** The pictures of a reduced model. */
import { times } from '../../arrays.js';
import { COLOUR_MAPS } from '../../plot/colours.js';
import { type Figure, figureOf, figuresOf } from '../../plot/figure.js';
import { type Layer, linePen, type Panel, type Pen, pointPen } from '../../plot/panel.js';
import { intervalOf } from '../../plot/scale.js';
import type { Section } from '../../plot/section.js';
import type { Comparison } from './assessment.js';
import type { TrainedModel } from './model.js';
import type { Path } from './sindy.js';

const [MOST_PANELS, MOST_DOTS] = [8, 25];

/** For each run, its encoded snapshots as dots, and the solution of its equations as a line. They are grey behind a prediction's path. */
export function latentFigure(model: TrainedModel, predicted?: Path): Figure {
  const { paths, points } = model.data;
  const solved = points.map((point) => model.pathAt(point, model.times));
  const stride = Math.ceil(model.times.length / MOST_DOTS);
  const axes = [{ name: 't', x: Float64Array.from(model.times), ends: intervalOf([model.times]) }];
  const panels = times(Math.min(paths[0][0].length, MOST_PANELS), (i): Panel => {
    const name = `z${i + 1}`;
    function layerOf(path: Path, pen: Pen, every: number = 1): Layer {
      const values = Float64Array.from(
        model.times,
        (_, n) => (n % every ? undefined : path[n]?.[i]) ?? Number.NaN,
      );
      return { name, axes, values, pen, cuts: [] };
    }
    const layers = paths.flatMap((path, run) => {
      const colour = predicted ? '#d0d0d0' : COLOUR_MAPS.turbo.at((run + 0.5) / paths.length);
      return [layerOf(solved[run], { colour, weight: 1 }), layerOf(path, { ...pointPen(0), colour }, stride)];
    });
    return { name, layers: predicted ? [...layers, layerOf(predicted, linePen(0))] : layers };
  });
  const title = predicted
    ? 'the predicted path, and those of the runs'
    : 'encoded snapshots (dots) and latent equations (lines)';
  return figuresOf([{ panels, notes: [title] }])[0];
}

/** Over the first two parameters, with the worst along any others. `count` is the number of trials along each. */
export function errorFigure(model: TrainedModel, trials: readonly Comparison[], count: number): Figure {
  const shown = Object.entries(model.parameters).slice(0, 2);
  const axes = shown.map(([name, [low, high]]) => ({
    name,
    x: new Float64Array(count).map((_, i) => low + (i * (high - low)) / (count - 1)),
  }));
  const marks = model.runs.map((run) => shown.map(([name]) => run[name]));
  const sections = (['error', 'spread'] as const).map((kind): Section => {
    const values = new Float64Array(count ** axes.length);
    for (const [i, trial] of trials.entries())
      values[i % values.length] = Math.max(values[i % values.length], 100 * trial[kind]);
    const name = kind === 'error' ? 'relative error, %' : 'predicted spread, %';
    return { name, axes, values, marks, isShapeless: true, cuts: [] };
  });
  return figureOf(sections, { colours: 'inferno' });
}
