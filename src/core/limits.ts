import { PacksealError, usage } from './errors.ts';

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

const FLAG_NAMES: Record<keyof Limits, string> = {
  entries: 'entries',
  size: 'size',
  xmlSize: 'xml-size',
  depth: 'depth',
  signatures: 'signatures',
  certificates: 'certificates',
};

/** Reads `--limit` values such as `entries=500000` and `size=64GiB`. */
export function parseLimits(settings: readonly string[]): Partial<Limits> {
  const limits: Partial<Limits> = {};
  for (const setting of settings) {
    const [, flag, digits, unit] =
      /^([a-z-]+)\s*=\s*(\d[\d,_]*)\s*(?:([kmgt])i?b?)?$/.exec(setting.trim().toLowerCase()) ?? [];
    const name = (Object.keys(FLAG_NAMES) as (keyof Limits)[]).find(
      (key) => FLAG_NAMES[key] === flag,
    );
    if (!name || !digits) {
      const names = Object.values(FLAG_NAMES).join(', ');
      throw usage(
        `--limit ${setting} is not NAME=NUMBER, such as size=64GiB. The names are ${names}.`,
      );
    }
    limits[name] =
      Number(digits.replace(/[,_]/g, '')) * 1024 ** (unit ? 'kmgt'.indexOf(unit) + 1 : 0);
  }
  return limits;
}

/** Throws when `count` is over a limit. `what` completes "… is over the limit", as in "The number of entries". */
export function checkLimit(
  limits: Limits,
  name: keyof Limits,
  count: number,
  what: string,
  file?: string,
): void {
  if (count <= limits[name]) return;
  const message = `${what} (${count}) is over the limit of ${limits[name]}. If you trust the input, raise it with --limit ${FLAG_NAMES[name]}=N.`;
  throw new PacksealError('limit-exceeded', message, { file });
}
