import { createHash, type Hash, hash as hashOnce } from 'node:crypto';
import type { HashName } from '../../core/algorithms.ts';

/** Computes several hashes of one file. */
export class Digester {
  readonly #names: readonly HashName[];
  readonly #size: number;
  #running: Hash[] | undefined;
  #whole: string[] | undefined;

  /** A `size` that is known lets a file that arrives in one chunk be hashed in one call, which is faster. */
  constructor(names: readonly HashName[], size = -1) {
    this.#names = names;
    this.#size = size;
  }

  update(chunk: Uint8Array): void {
    if (chunk.length === this.#size && !this.#running)
      this.#whole = this.#names.map((name) => hashOnce(name, chunk, 'base64'));
    else for (const hash of this.#started()) hash.update(chunk);
  }

  /** In base64, in the order of the names. */
  finish(): string[] {
    return this.#whole ?? this.#started().map((hash) => hash.digest('base64'));
  }

  #started(): Hash[] {
    return (this.#running ??= this.#names.map((name) => createHash(name)));
  }
}
