import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { declarationsIn } from '../../../src/case/wgsl/tokens.js';
import { Graph } from '../../../src/compiler/graph.js';
import { Tracer } from '../../../src/compiler/tracer.js';
import { zeroOf } from '../../../src/compiler/types.js';
import { setUp } from '../../../src/driver/launch.js';
import { defineCase, run } from '../../../src/index.js';
import { readShader } from '../../../src/shaders.js';
import { composeProgram } from '../../../src/solver/kernels/compose.js';
import { BOTH, CPU, distance } from '../../support/cases.js';
import { ROOT } from '../../support/folders.js';

const ALIASES = declarationsIn(readShader('aliases.wgsl'));
const SHADERS = readdirSync(join(ROOT, 'shaders'), { recursive: true }).filter((path) =>
  path.endsWith('.wgsl'),
);

const tube = (text, entries = {}) =>
  defineCase({
    model: 'euler1d',
    domain: [[0, 1]],
    cells: 16,
    initial: (x) => ({ density: 2 - x, velocity: 0.3 * x, pressure: 1 + x }),
    boundaries: 'extrapolate',
    end: 0.05,
    wgsl: { name: 'own.wgsl', text },
    ...entries,
  })();
const source = (body) => `fn source(cell: Cell) -> State { ${body} }`;

test('every name that a release has had is still declared', () => {
  const declared = SHADERS.flatMap((path) => declarationsIn(readShader(path))).map(({ name }) => name);
  const released = readFileSync(join(ROOT, 'test/fixtures/wgsl-names.txt'), 'utf8').trim().split(/\s+/);
  expect(released.filter((name) => !declared.includes(name))).toEqual([]);
});

test('each alias comes with some case, and can be called there', () => {
  const water = { model: 'shallow-water-1d', initial: () => ({ depth: 1 }) };
  const cases = [{}, { scheme: 'hcweno5' }, { scheme: 'weno3', riemann: 'hllc' }, { scheme: 'fd2' }];
  const plane = { model: 'euler2d', domain: Array(2).fill([0, 1]), riemann: 'hllc' };
  const left = new Set(ALIASES.flatMap(({ kind, name }) => (kind === 'fn' ? name : [])));
  for (const entries of [...cases, plane, { model: 'mhd', riemann: 'hlld' }, { ...water, scheme: 'tecno' }]) {
    const program = composeProgram(setUp(tube(source('return cell.u;'), entries), CPU), 'f64', readShader);
    for (const name of [...left].filter((one) => program.functions.has(one))) {
      const graph = new Graph(0);
      const args = program.functions.get(name).args.map(({ type }) => zeroOf(graph, type));
      expect(new Tracer(program, graph).call(name, ...args), name).toBeDefined();
      left.delete(name);
    }
  }
  expect([...left]).toEqual([]);
});

test.each(BOTH)(
  'on the $backend, a text in the earlier names gives the bits of one in the present',
  async (options) => {
    const earlier = source(`
    let gas: Gas = gas_of(cell.u);
    let at: Waves = waves_at(cell.u, 0u);
    let waves = Waves(0u, at.density, at.velocity, at.sound, average_waves(cell.u, cell.u, 0u).sound_squared);
    let d = Steps(0.0, gas.pressure, 1.0, 2.0, 0.0);
    let change = from_waves(waves, times(wave_speeds(waves), to_waves(waves, flux(cell, 0u))));
    return scaled(0.001 * roughness(d, 0.0)[0], change);`);
    const names = {
      Waves: 'Eigensystem',
      Steps: 'Differences',
      waves_at: 'eigensystem_at',
      average_waves: 'roe_eigensystem',
      wave_speeds: 'eigenvalues',
      to_waves: 'to_characteristic',
      from_waves: 'from_characteristic',
      roughness: 'smoothness_indicators',
    };
    const present = earlier.replace(/\w+/g, (word) => names[word] ?? word);
    const [first, second, without] = [earlier, present, source('return filled(0.0);')].map((text) =>
      tube(text),
    );
    const { values } = await run(first, options);
    expect(values).toEqual((await run(second, options)).values);
    expect(distance(values, (await run(without, options)).values)).toBeGreaterThan(1e-4);
  },
);

test("an alias that a case cannot have is missing at the user's own line", async () => {
  const given = tube(`\n${source('return wave_speeds(cell.u);')}`, { model: 'burgers', initial: (x) => x });
  await expect(run(given, CPU)).rejects.toThrow('own.wgsl:2: wave_speeds is neither declared');
});
