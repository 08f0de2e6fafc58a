import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { HAS_BROWSER, openBrowser } from '../support/browser.js';
import { CLI, contents, galleryCase, ROOT } from '../support/folders.js';
import { SLOW } from '../support/tags.js';

async function view(name, ...flags) {
  const server = spawn(process.execPath, [CLI, 'view', 'case.ts', ...flags], { cwd: galleryCase(name) });
  onTestFinished(() => server.kill());
  return /http:\/\/127\.0\.0\.1:\d+\//.exec((await once(server.stdout, 'data'))[0])[0];
}

test('the server gives the page and the case, to its own address, and nothing else', async () => {
  const url = await view('sod');
  const statusOf = async (path, headers) =>
    (await once(get(url, { path, headers }), 'response'))[0].resume().statusCode;
  expect([await statusOf('/'), await statusOf('/case.json')]).toEqual([200, 200]);
  expect([
    await statusOf('/case.ts'),
    await statusOf('/../package.json'),
    await statusOf('/case.json', { host: 'elsewhere.test' }),
  ]).toEqual([404, 404, 404]);
});

test.runIf(HAS_BROWSER)(
  'the page runs the case on WebGPU, pauses, and shows the variable that is chosen',
  async () => {
    const page = await openBrowser();
    await page.goto(
      await view('kelvin-helmholtz', '--set', 'cells=32', '--set', 'scheme=muscl2', '--set', 'end=1000'),
    );
    const status = () => page.$eval('#status', (line) => line.textContent);
    const shows = (pattern) =>
      page.waitForFunction(
        (source) => new RegExp(source).test(document.querySelector('#status').textContent),
        { timeout: 100_000 },
        pattern.source,
      );
    const picture = () => page.$eval('canvas', (canvas) => canvas.toDataURL());

    await shows(/density at step \d\d|error/);
    expect(await status()).toMatch(/Backend: gpu \(.*\), f32/);
    await page.click('#pause');
    await page.select('#variable', 'pressure');
    await shows(/pressure at step/);
    const [paused, before] = [await status(), await picture()];
    await page.select('#variable', 'mach');
    await shows(/mach at step/);
    expect(await status()).toBe(paused.replace('pressure', 'mach'));
    expect(await picture()).not.toBe(before);
    await page.click('#pause');
    await shows(new RegExp(`mach at step (?!${/\d+/.exec(paused)[0]}\\.)`));
  },
);

test.runIf(HAS_BROWSER)("the browser's export runs a case on both back ends", SLOW, async () => {
  const page = await openBrowser();
  await page.setBypassCSP(true);
  await page.goto(await view('sod'));
  const bundle = `data:text/javascript;base64,${contents(join(ROOT, 'dist/bundle'), 'shockline.js').toString('base64')}`;
  const errors = await page.evaluate(`(async () => {
    const { defineCase, run } = await import('${bundle}');
    const exact = (t) => (x) => Math.sin(2 * Math.PI * (x - t));
    const model = 'linear-advection-diffusion-reaction';
    const define = defineCase({ model, physics: { advection: 1 }, domain: [[0, 1]], cells: 50, initial: exact(0), exact, end: 0.3 });
    const errors = [];
    for (const given of [define(), define({ implicit: 'all', tolerance: 1e-6 })])
      for (const backend of ['gpu', 'cpu']) errors.push((await run(given, { backend })).errors.l1);
    return errors;
  })()`);
  for (const [gpu, cpu] of [errors.slice(0, 2), errors.slice(2)]) {
    expect(cpu).toBeLessThan(1e-4);
    expect(gpu).toBeCloseTo(cpu, 5);
  }
});
