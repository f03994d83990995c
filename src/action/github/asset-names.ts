import { basename } from 'node:path';
import { PacksealError } from '../../core/errors.ts';

/** While an asset is replaced, the new file and then the old one carry these suffixes. */
export const INCOMING = '.packseal-new';
export const OUTGOING = '.packseal-old';

/** GitHub renames assets by rules that it does not publish. This gives a name that it leaves alone. */
export function assetName(path: string): string {
  return basename(path)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w+@-]+/g, '.')
    .replace(/^\./, 'default.')
    .replace(/\.$/, '');
}

export function refuseClashes(paths: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const path of paths) {
    const name = assetName(path);
    const other = seen.get(name.toLowerCase());
    if (other !== undefined) {
      throw new PacksealError(
        'asset-name-clash',
        `${other} and ${path} would both be the asset ${name}. Rename one.`,
      );
    }
    seen.set(name.toLowerCase(), path);
  }
}

/** Whether an asset's name is one plain, visible file name on every system. */
export function isSafeFileName(name: string): boolean {
  return !/^$|^\.|[. ]$|[/\\:\p{Cc}]|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu.test(name);
}
