import { PacksealError, usage } from './errors.ts';
import { option } from './spelling.ts';

/** Bounds on the work that an input can cause. Sizes are in bytes. */
export interface Limits {
  entries: number;
  /** All entries together, uncompressed. */
  size: number;
  /** Each XML file that is parsed. */
  xmlSize: number;
  /** Nesting of XML elements. */
  depth: number;
  signatures: number;
  /** In one signature. */
  certificates: number;
}

export const DEFAULT_LIMITS: Limits = {
  entries: 200_000,
  size: 32 * 2 ** 30,
  xmlSize: 64 * 2 ** 20,
  depth: 256,
  signatures: 100,
  certificates: 32,
};

const NAMES = Object.keys(DEFAULT_LIMITS) as (keyof Limits)[];

/** A limit's name in a setting, such as `xml-size`. */
function spell(name: keyof Limits): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

const SETTING = /^(?<name>[a-z-]+)\s*=\s*(?<digits>\d[\d,_]*)\s*(?:(?<unit>[kmgt])i?b?)?$/;
const UNITS: Record<string, number> = { k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };

function parseSetting(setting: string): [keyof Limits, number] {
  const parts = SETTING.exec(setting.trim().toLowerCase())?.groups ?? {};
  const name = NAMES.find((candidate) => spell(candidate) === parts.name);
  if (!name || !parts.digits) {
    throw usage(
      `${option('limit', setting)} is not NAME=NUMBER, such as size=64GiB. ` +
        `The names are ${NAMES.map(spell).join(', ')}.`,
    );
  }
  const number = Number(parts.digits.replace(/[,_]/g, ''));
  return [name, number * (UNITS[parts.unit ?? ''] ?? 1)];
}

/** Reads settings such as `entries=500000` and `size=64GiB`. */
export function parseLimits(settings: readonly string[]): Partial<Limits> {
  return Object.fromEntries(settings.map(parseSetting));
}

/** The defaults, with the given limits in their place. */
export function limitsOf(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(given) as [keyof Limits, number | undefined][]) {
    if (value === undefined) continue;
    if (!NAMES.includes(name) || !(value >= 1)) {
      throw usage(
        `The limit ${name} cannot be ${value}. Use a known limit and a number from 1 up.`,
      );
    }
    limits[name] = value;
  }
  return limits;
}

/** Throws when `count` is over a limit. `what` names what is counted: "The number of entries". */
export function checkLimit(
  limits: Limits,
  name: keyof Limits,
  count: number,
  what: string,
  file?: string,
): void {
  if (count <= limits[name]) return;
  const message =
    `${what} (${count}) is over the limit of ${limits[name]}. If you trust the input, raise it ` +
    `with ${option('limit', `${spell(name)}=N`)}.`;
  throw new PacksealError('limit-exceeded', message, { file });
}
