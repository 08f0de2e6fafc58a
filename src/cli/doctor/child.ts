/** Runs one check in a process of its own, since a broken driver may crash or hang, and sends back what it finds. */
import { CHECKS, type Finding } from './checks.js';

const [name, argument] = process.argv.slice(2);
let finding: Finding;
try {
  finding = await CHECKS[name as keyof typeof CHECKS](argument);
} catch (error) {
  finding = { verdict: 'FAILED', text: (error as Error).message };
}
process.send?.(finding, () => process.disconnect());
