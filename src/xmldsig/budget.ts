import { createHash } from 'node:crypto';
import type { HashName } from '../core/algorithms.ts';
import { checkLimit, type Limits } from '../core/limits.ts';
import type { Canonicalization } from './algorithms.ts';
import { type NodeSet, writeCanonical } from './c14n.ts';

/** How many times the largest allowed XML file may be worked through. */
const PASSES = 8;

/**
 * Bounds canonicalization, which a small file can multiply with many references or with one long,
 * much-used namespace.
 */
export class Budget {
  readonly #file: string;
  readonly #limits: Limits;
  #spent = 0;

  constructor(file: string, limits: Limits) {
    this.#file = file;
    this.#limits = limits;
  }

  spend(characters: number): void {
    this.#spent += characters;
    const what = `An eighth of the XML that the references of ${this.#file} cause to be processed`;
    checkLimit(this.#limits, 'xmlSize', Math.floor(this.#spent / PASSES), what, this.#file);
  }

  /** Charges one walk over a node-set. */
  spendOn({ root }: NodeSet): void {
    if (root.type === 'document') this.spend(root.children.length);
    const { contentStart, end } = root.type === 'document' ? root.root : root;
    this.spend(end - contentStart);
  }

  /** Passes the canonical form to `sink`, piece by piece. */
  write(set: NodeSet, method: Canonicalization, sink: (text: string) => void): void {
    this.spendOn(set);
    writeCanonical(set, method, (text) => {
      this.spend(text.length);
      sink(text);
    });
  }

  /** The digest of the canonical form, in base64. */
  digest(set: NodeSet, method: Canonicalization, hash: HashName): string {
    const running = createHash(hash);
    this.write(set, method, (text) => running.update(text));
    return running.digest('base64');
  }

  canonicalize(set: NodeSet, method: Canonicalization): Buffer {
    const what = `The canonical form of an element of ${this.#file}`;
    const pieces: Buffer[] = [];
    let size = 0;
    this.write(set, method, (text) => {
      size += text.length;
      checkLimit(this.#limits, 'xmlSize', size, what, this.#file);
      pieces.push(Buffer.from(text));
    });
    return Buffer.concat(pieces);
  }
}
