import { PacksealError } from '../../core/errors.ts';

/** The archive is damaged. `what` is a clause with no full stop. */
export function corrupt(what: string, file?: string): PacksealError {
  const message = `The ZIP archive is damaged: ${what}. Download or build it again.`;
  return new PacksealError('zip-corrupt', message, { file });
}

/** Two ZIP readers could see different content, so no signature can vouch for what one gets. */
export function ambiguous(what: string, file?: string): PacksealError {
  const message =
    `ZIP readers could disagree about this archive: ${what}. ` +
    'Pack it again from its files, or give packseal the folder.';
  return new PacksealError('zip-ambiguous', message, { file });
}

export function dataInFront(): PacksealError {
  return ambiguous('there is data in front of its first entry or its directory');
}

/** The archive is sound, but uses what consumers cannot read. `what` starts the sentence. */
export function unsupported(what: string, file?: string): PacksealError {
  const message =
    `${what}. Pack it again as one ZIP file, with Deflate and no password, ` +
    'or give packseal the folder.';
  return new PacksealError('zip-unsupported', message, { file });
}
