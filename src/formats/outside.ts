// Content outside a package or document. It comes from local files alone: nothing is ever fetched.
import { InputFile } from '../archive/files/input-file.ts';
import type { HashName } from '../core/algorithms.ts';
import { ContentError } from '../core/errors.ts';
import { option } from '../core/spelling.ts';

export function unresolved(file: string, uri: string): ContentError {
  const message =
    `${file} refers to ${uri}, and nothing is ever fetched. ` +
    `Give a local copy with ${option('resolve', `'${uri}=FILE'`)}.`;
  return new ContentError('reference-unresolved', message, { file });
}

function digestFile(path: string, hash: HashName): string {
  using file = new InputFile(path);
  const digest = file.digest(hash);
  file.assertUnchanged();
  return digest.toString('base64');
}

/** Digests files of any size, each once however often it is referenced. */
export class FileDigests {
  readonly #known = new Map<string, string>();

  /** The digest in base64. */
  of(path: string, hash: HashName): string {
    const key = `${hash} ${path}`;
    const digest = this.#known.get(key) ?? digestFile(path, hash);
    this.#known.set(key, digest);
    return digest;
  }
}
