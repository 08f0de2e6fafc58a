import { onTestFinished } from 'vitest';
import { buffersOf } from '../../src/backends/backend.js';
import { chooseDevice } from '../../src/backends/choose.js';
import { setUp } from '../../src/driver/launch.js';
import { isKernel, perform } from '../../src/kernels/actions.js';
import { tangentOf } from '../../src/kernels/tangent.js';
import { download, upload } from '../../src/kernels/transfer.js';
import { Workspace } from '../../src/kernels/workspace.js';
import { NODE } from '../../src/node/platform.js';
import { Discretisation } from '../../src/solver/discretisation.js';
import { CPU } from './cases.js';

/** Builds an operator for each choice of parts, from a field that is not the solver's state into one of its own. */
export async function operatorsOf(given, choices, options, withTangent = false) {
  const setup = setUp(given, CPU);
  const device = await chooseDevice(options, setup.spec.hardware, NODE, () => {});
  const space = new Workspace([setup], device, NODE.readShader);
  const discretisation = new Discretisation(space);
  const input = space.field('input', setup.nvars);
  const outputs = choices.map(() => space.field('output', setup.nvars));
  const operators = choices.map((parts, i) => discretisation.rhs({ input, output: outputs[i], parts }));
  const tangent = withTangent && tangentOf(space, operators[0].actions, input, outputs[0]);
  const kernels = [
    ...new Set([...operators, tangent || { actions: [] }].flatMap(({ actions }) => actions.filter(isKernel))),
  ];
  const engine = await device.load({ kernels });
  const moment = { time: 0.5, fraction: 0, weight: 1, dt: setup.timing.dt };
  for (const { field, source } of buffersOf(kernels).includes(space.uniforms) ? space.uniformSources : [])
    engine.write(field.buffer, field.origin, source(moment, setup));
  for (const feed of space.feeds) engine.write(feed.buffer, 0, feed.entriesOf(0, setup));
  onTestFinished(() => engine.dispose());
  const set = (values) => upload(engine, input, space.own, values);
  set(setup.initial);
  async function evaluate(i) {
    await perform(engine, operators[i].actions);
    return download(engine, outputs[i], space.own);
  }
  /** With the Jacobian of the first operator, at the input that it has evaluated last. */
  async function product(direction) {
    upload(engine, tangent.direction, space.own, direction);
    await perform(engine, tangent.actions);
    return download(engine, tangent.product, space.own);
  }
  const inputValues = () => download(engine, input, space.own);
  return { space, kernels, operators, set, evaluate, product, inputValues };
}
