/** Runs one check in a process of its own, since a broken driver may crash or hang, and sends back what it finds. */
import * as checks from './checks.js';

const [name, argument] = process.argv.slice(2);
const byName: Record<string, (argument: string) => unknown> = checks;
const finding = await Promise.resolve(argument)
  .then(byName[name])
  .catch((error: Error) => ({ verdict: 'FAILED', text: error.message }));
process.send?.(finding, () => process.disconnect());
