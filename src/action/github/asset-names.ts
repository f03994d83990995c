import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { PacksealError } from '../../core/errors.ts';

/** While an asset is replaced, the new file and then the old one carry these suffixes. */
export const INCOMING = '.packseal-new';
export const OUTGOING = '.packseal-old';

const ACCENTS = /(?<=[A-Za-z])\p{M}+/gu;
/** Letters, digits and pictures outside ASCII, which GitHub would drop. */
const FOREIGN_WORD = /(?:(?!\p{ASCII})[\p{L}\p{M}\p{N}\p{So}])+/gu;
/** What stands before the extension, if GitHub would drop all of it. */
const ONLY_PUNCTUATION = /^[^\w+@.-]+(?=\.)/;
const REFUSED_BY_GITHUB = /[^\w+@-]+/g;

const HIDDEN_OR_TRIMMED = /^$|^\.|[. ]$/;
const SEPARATOR_OR_CONTROL = /[/\\:\p{Cc}]/u;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

function withoutAccents(name: string): string {
  return name.normalize('NFD').replace(ACCENTS, '').normalize('NFC');
}

/** Eight hex digits for a word, set off by dots from whatever precedes and follows it. */
function standIn(word: string, position: number): string {
  const digits = createHash('sha256').update(word).digest('hex').slice(0, 8);
  return position === 0 ? `${digits}.` : `.${digits}.`;
}

function withStandIns(name: string): string {
  return name.replace(FOREIGN_WORD, standIn).replace(ONLY_PUNCTUATION, standIn);
}

/**
 * GitHub renames assets by rules that it does not publish. This gives a name that it leaves alone.
 * A word that it would drop gets a stand-in, or two apps would end up under one name.
 */
export function assetName(path: string): string {
  return withStandIns(withoutAccents(basename(path)))
    .replace(REFUSED_BY_GITHUB, '.')
    .replace(/^\./, 'default.')
    .replace(/\.$/, '');
}

/** What the release's page shows in place of a name that has stand-ins. */
export function assetLabel(path: string): string | undefined {
  const plain = withoutAccents(basename(path));
  return withStandIns(plain) === plain ? undefined : basename(path);
}

export function refuseClashes(paths: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const path of paths) {
    const name = assetName(path);
    const other = seen.get(name.toLowerCase());
    if (other !== undefined) {
      const message = `${other} and ${path} would both be the asset ${name}. Rename one.`;
      throw new PacksealError('asset-name-clash', message);
    }
    seen.set(name.toLowerCase(), path);
  }
}

/** Whether an asset's name is one plain, visible file name on every system. */
export function isSafeFileName(name: string): boolean {
  const faults = [HIDDEN_OR_TRIMMED, SEPARATOR_OR_CONTROL, WINDOWS_DEVICE];
  return !faults.some((fault) => fault.test(name));
}
