import type { KeyObject } from 'node:crypto';
import { hasErrors, PacksealError } from '../../core/errors.ts';
import { integrityJob } from '../../formats/format.ts';
import { openInput, type OpenOptions } from '../../formats/open.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { sameKey } from '../../pki/certificates/keys.ts';

export interface EarlierAuthor {
  path: string;
  keys: KeyObject[];
  /** All that its author signatures carry. */
  certificates: Certificate[];
}

/** The author of an earlier release, whose signature must be intact. Its age and its algorithms do not matter. */
export async function readEarlierAuthor(
  path: string,
  { limits, meter }: OpenOptions,
): Promise<EarlierAuthor> {
  using opened = await openInput(path, { limits, meter });
  const { signatures } = await opened.format.examine({ ...integrityJob(true), now: new Date(0) });
  const authors = signatures.filter(({ role }) => role === 'author').map(({ check }) => check);
  const keys = authors.flatMap(({ key }) => (key && key !== 'hmac' ? [key] : []));
  if (keys.length === 0 || authors.some(({ problems }) => hasErrors(problems))) {
    throw new PacksealError(
      'no-earlier-author',
      `--same-author-as ${path} has no intact author signature to compare with. Give the release as it was published.`,
    );
  }
  return { path, keys, certificates: authors.flatMap(({ material }) => material.certificates) };
}

/** A renewed certificate on the same key passes. */
export function authorChange(
  earlier: EarlierAuthor,
  key: KeyObject | 'hmac' | undefined,
): PacksealError | undefined {
  if (key && key !== 'hmac' && earlier.keys.some((known) => sameKey(known, key))) return undefined;
  const message = `The author key is not the one that signed ${earlier.path}, so devices will refuse this as an update. Sign with the earlier key, imported into your key store if need be.`;
  return new PacksealError('author-changed', message);
}
