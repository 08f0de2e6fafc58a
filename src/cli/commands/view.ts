/** `shockline view`: serves a page that runs a case in the browser. It listens on the loopback address alone. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, resolve } from 'node:path';
import { locating, ShocklineError } from '../../errors.js';
import { escaped } from '../../formats/xml.js';
import { caseToJson } from '../../importers/case/json.js';
import { loadCase } from '../../node/load-case.js';
import type { CaseFlags } from '../flags.js';
import { print, warn } from '../terminal/print.js';

const ADDRESS = '127.0.0.1';
/** The case goes to the page as text, which limits its size. */
const MOST_NUMBERS = 16e6;

const HEADERS = {
  'Cache-Control': 'no-store',
  'X-Content-Type-Options': 'nosniff',
  'Content-Security-Policy':
    "default-src 'self'; img-src data:; style-src 'unsafe-inline'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:",
  // These isolate the page, which lets the CPU back end share memory where there is no GPU.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
};

const bundled = (name: string): string =>
  readFileSync(new URL(`../../bundle/${name}`, import.meta.url), 'utf8');

export async function viewCommand(path: string, flags: CaseFlags & { port?: number }): Promise<void> {
  const { case: given, locate } = await loadCase(path, warn, flags.set);
  if (given.initial.length > MOST_NUMBERS)
    throw new ShocklineError(
      `${path}: has ${given.initial.length} values, but a page can take only ${MOST_NUMBERS}. Use a smaller grid.`,
    );
  const files = new Map([
    ['/', ['text/html', bundled('viewer.html').replace('{{title}}', () => escaped(basename(resolve(path))))]],
    ['/viewer.js', ['text/javascript', bundled('viewer.js')]],
    ['/case.json', ['application/json', locating(locate, () => caseToJson({ ...given, exact: undefined }))]],
  ]);
  const server = createServer(({ url = '', method, headers }, response) => {
    // Another site can point a name of its own at this address, but cannot choose the name that the browser sends.
    const isLocal = /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? '');
    const [type, body] = (isLocal && method === 'GET' && files.get(url)) || [];
    response
      .writeHead(body ? 200 : 404, { ...HEADERS, 'Content-Type': `${type ?? 'text/plain'}; charset=utf-8` })
      .end(body ?? 'Not found\n');
  });
  await once(server.listen(flags.port ?? 0, ADDRESS), 'listening').catch(({ code }) => {
    throw new ShocklineError(
      `cannot listen on port ${flags.port}: ${code === 'EADDRINUSE' ? 'it is in use' : code}. Choose another with --port.`,
    );
  });
  const { port } = server.address() as AddressInfo;
  print(`Open http://${ADDRESS}:${port}/ in a browser. Ctrl-C stops the server.`);
}
