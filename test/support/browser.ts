import { dirname, join } from 'node:path';
import chromium from '@sparticuz/chromium';
import puppeteer from 'puppeteer-core';
import { onTestFinished } from 'vitest';
import { inflate } from '../../node_modules/@sparticuz/chromium/build/esm/lambdafs.js';
import { ROOT } from './folders.js';

/** The package has Chromium for one system only. */
export const HAS_BROWSER = process.platform === 'linux' && process.arch === 'x64';

/** A page in headless Chromium, with WebGPU on SwiftShader. The package brings the libraries that it needs. */
export async function openBrowser() {
  const executablePath = await chromium.executablePath();
  const libraries = join(
    await inflate(join(ROOT, 'node_modules/@sparticuz/chromium/bin/al2023.tar.br')),
    'lib',
  );
  const browser = await puppeteer.launch({
    executablePath,
    headless: 'shell',
    args: [
      '--no-sandbox',
      '--enable-unsafe-webgpu',
      '--use-webgpu-adapter=swiftshader',
      '--enable-unsafe-swiftshader',
    ],
    env: { ...process.env, LD_LIBRARY_PATH: [libraries, dirname(executablePath)].join(':') },
  });
  onTestFinished(() => browser.close());
  return browser.newPage();
}
