/** The remedy for an unknown key of a state or of a boundary condition. */
import { nearestWord, suggest } from '../errors.js';
import { isAbsent } from './entries.js';

/** What people also call a known key. */
const OTHER_NAMES: Readonly<Record<string, RegExp>> = {
  density: /^(rho|ρ|dens|mass)$/i,
  depth: /^(h|height|level|eta)$/i,
  velocity: /^([uvw]_?[xyz0-3]?|vel.*|speed|mach|momentum.*|discharge.*|h[uv]|rho_?[uvw])$/i,
  pressure: /^(p|pres|press)$/i,
  magnetic: /^(b_?[xyz0-3]?|field|magnetic.*)$/i,
  values: /^state$/,
  extent: /^(range|span|from|to|[xyz](min|max)?)$/,
  degree: /^order$/,
  temperature: /^(t|temp|t_?wall)$/i,
  gradient: /^(slope|derivative|flux)$/,
  temperature_gradient: /^(temperatureGradient|heat_?flux)$/i,
};

/** `offered` has those of the known keys that fit here. */
export function remedyForKey(
  key: string,
  given: object,
  known: readonly string[],
  offered: readonly string[] = known,
): string {
  const other = offered.find((name) => OTHER_NAMES[name]?.test(key) && isAbsent(given[name as keyof object]));
  const meant = nearestWord(key, known) ?? other;
  return meant ? `Did you mean "${meant}"?` : suggest(key, offered);
}
