import { createHash, type Hash, hash as hashOnce } from 'node:crypto';
import type { HashName } from '../../core/algorithms.ts';

/** Computes several hashes of one file. */
export class Digester {
  readonly #names: readonly HashName[];
  readonly #size: number | undefined;
  #running: Hash[] | undefined;
  #finished: string[] | undefined;

  /** With its `size` known, a file that arrives in one chunk is hashed in one, faster, call. */
  constructor(names: readonly HashName[], size?: number) {
    this.#names = names;
    this.#size = size;
  }

  update(chunk: Uint8Array): void {
    if (chunk.length === this.#size && !this.#running) {
      this.#finished = this.#names.map((name) => hashOnce(name, chunk, 'base64'));
      return;
    }
    for (const hash of this.#started()) hash.update(chunk);
  }

  /** The digests in base64, in the order of the names. */
  finish(): string[] {
    return this.#finished ?? this.#started().map((hash) => hash.digest('base64'));
  }

  #started(): Hash[] {
    this.#running ??= this.#names.map((name) => createHash(name));
    return this.#running;
  }
}
