import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cpuDevice } from '../../src/backends/cpu/backend.js';
import { Graph } from '../../src/compiler/graph.js';
import { Program } from '../../src/compiler/program.js';
import { schedule } from '../../src/compiler/schedule.js';
import { Tracer } from '../../src/compiler/tracer.js';
import { setUp } from '../../src/driver/launch.js';
import { composeProgram } from '../../src/kernels/compose.js';
import { NODE } from '../../src/node/platform.js';
import { CPU, swirl } from '../support/cases.js';

const PRELUDE = {
  name: 'prelude',
  text: `alias real = f32; const MAX_EXPONENT = 1022.0; fn square(a: real) -> real { return a * a; }
    ${NODE.readShader('common/series.wgsl')}`,
};

/** Compiles `f(a, b)` for the CPU, and applies it to each input and the one after it. */
function compile(text, inputs) {
  const input = { name: 'in', length: inputs.length, kind: 'real', initial: [{ first: 0, values: inputs }] };
  const output = { name: 'out', length: inputs.length - 1, kind: 'real', initial: [] };
  const graph = new Graph(0);
  const here = graph.load({ buffer: input, base: 0, steps: [1] });
  const value = new Tracer(new Program([PRELUDE, { name: 'user.wgsl', text }]), graph).call(
    'f',
    here,
    here.shifted(1),
  );
  const stores = [{ access: { buffer: output, base: 0, steps: [1] }, value }];
  return { output, kernel: schedule({ name: 'test', size: [output.length], axis: 0, stores }) };
}

async function evaluate(text, inputs) {
  const { output, kernel } = compile(text, inputs);
  const backend = await cpuDevice(1, { engine: 'wasm', warn() {} }, NODE).load({ kernels: [kernel] });
  backend.launch([kernel]);
  return Array.from(await backend.read(output, 0, output.length));
}

const formula = (body) => `fn f(a: real, b: real) -> real {\n${body}\n}`;

test('a random expression has the value that JavaScript gives it', async () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom('a', 'b', '0.0', '1.0', '2.5', '0.1'),
      fc
        .tuple(tie('expression'), fc.constantFrom('+', '-', '*'), tie('expression'))
        .map((parts) => `(${parts.join(' ')})`),
      fc
        .tuple(fc.constantFrom('min', 'max'), tie('expression'), tie('expression'))
        .map(([f, x, y]) => `${f}(${x}, ${y})`),
      fc.tuple(fc.constantFrom('-', 'abs'), tie('expression')).map(([f, x]) => `(${f}(${x}))`),
      fc.tuple(tie('expression'), tie('expression')).map(([x, y]) => `select(${x}, ${y}, a > b)`),
    ),
  }));
  const inputs = [0.5, -1.25, 2, 0.75, 0.75, -3, 1.5];
  const select = (no, yes, condition) => (condition ? yes : no);
  const property = fc.asyncProperty(expression, async (text) => {
    const reference = new Function('a', 'b', 'select', `const { min, max, abs } = Math; return ${text};`);
    (await evaluate(formula(`return ${text};`), inputs)).forEach((value, i) => {
      expect(value).toBeCloseTo(reference(inputs[i], inputs[i + 1], select), 9);
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test('literals keep double precision', async () => {
  const text = `const THIRD = 0.3333333333333333;\n${formula('return a * THIRD + 1.0e-12;')}`;
  expect(await evaluate(text, [1, 0])).toEqual([1 / 3 + 1e-12]);
});

test('branches, early returns and loops follow WGSL', async () => {
  const body = `var total = 0.0;
    for (var i = 1; i <= 3; i++) { if (a > real(i)) { total += b; } else if (a < 0.0) { return -7.0; } else { total -= 1.0; } }
    return total;`;
  expect(await evaluate(formula(body), [2.5, 10, -1, 0.5, 0])).toEqual([19, -3, -7, -3]);
});

test.each([
  ['const C: real = 29979245800; return C;', 29979245800],
  ['return 0x1.8p-1 + real(0xFFFFFFFFu);', 4294967295.75],
  ['let v = array(a, b); return v[0]-1;', 1.5],
  ['let v: array<real, 2> = array(1, 2); return v[0] / v[1];', 0.5],
  ['if (a > b) { } else { return 1.0; } return 2.0;', 2],
  ['var x = a; for (var i = 0; i < 30; i++) { if (x < 0.5) { break; } x /= 2; } return x;', 0.3125],
  ['var total = 0.0; for (var i = 0; i < 3; i++) { total += a * i; } return total;', 7.5],
  ['return 1 + 49.0 * b % 49.0;', 1],
])('%s gives %d', async (body, value) => {
  expect(await evaluate(formula(body), [2.5, 1])).toEqual([value]);
});

test.each([
  ['exp', [-700, -20.3, -1e-9, 0, 0.34657, 1, 55.5, 700]],
  ['log', [1e-300, 1e-7, 0.7, 0.999999, 1.5, 1.42, 1234.5, 1e300]],
])('%s is right to the last bits', async (name, inputs) => {
  const values = await evaluate(formula(`return ${name}(a);`), [...inputs, 0]);
  values.forEach((value, i) => {
    expect(Math.abs(value / Math[name](inputs[i]) - 1)).toBeLessThan(5e-16);
  });
});

describe('an error names the file and line of', () => {
  test.each([
    ['an unknown name', 'let c = a;\nreturn d;', 'user.wgsl:3: d is not declared'],
    [
      'a loop that depends on data',
      'for (var x = a; x < b; x += 1.0) {}\nreturn a;',
      'user.wgsl:2: a loop needs constant bounds',
    ],
    [
      'a chain of comparisons',
      'return real(0.0 < a < b);',
      'user.wgsl:2: not valid WGSL. "<" cannot be mixed',
    ],
    ['a real in an integer', 'var total = 0;\ntotal += a;\nreturn a;', 'user.wgsl:3: expected an integer'],
    [
      'an integer too large',
      'let c = 29979245800;\nreturn a;',
      'user.wgsl:2: the integer 29979245800 does not fit',
    ],
    ['a caret', 'return a ^ 2;', 'user.wgsl:2: the operator ^ takes integers. A power is pow'],
    ['a vector', 'return vec2<f32>(a, b).x;', 'user.wgsl:2: vec2 is not supported'],
    ['a pointer', 'var c = a;\nlet p = &c;\nreturn a;', 'user.wgsl:3: a pointer'],
    ['a missing return', 'if (a > b) { return a; }', 'user.wgsl:1: f can end without returning'],
    ['a syntax error', 'return a +;', 'user.wgsl:2: not valid WGSL'],
    ['an index out of range', 'var v: array<real, 2>;\nreturn v[2];', 'user.wgsl:3: index 2 is out of range'],
  ])('%s', (_, body, message) => {
    expect(() => compile(formula(body), [0, 0])).toThrow(message);
  });
});

test('the composed program is valid WGSL as it stands', async () => {
  const given = swirl([8, 8, 8], {
    boundary: 'noslip-wall',
    solver: { par_space_type: 'nonconservative-2stage' },
    physics: { Re: 9 },
  });
  const adapter = await NODE.findAdapter(undefined, false);
  const device = await adapter.handle.requestDevice();
  const code = composeProgram(setUp(given, CPU), 'f32', NODE.readShader).text;
  const { messages } = await device.createShaderModule({ code }).getCompilationInfo();
  expect(messages.map(({ message, lineNum }) => `${code.split('\n')[lineNum - 1]}: ${message}`)).toEqual([]);
  device.destroy();
  adapter.release();
});
