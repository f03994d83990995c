// A package's parts, and the edits to them that are waiting to be written.
import { createHash } from 'node:crypto';
import type { Archive, Changes, Digests, Sink } from '../../../archive/archive.ts';
import { ambiguous, corrupt } from '../../../archive/zip/zip-errors.ts';
import type { HashName } from '../../../core/algorithms.ts';
import { checkLimit, type Limits } from '../../../core/limits.ts';
import { fileOf, keyOf } from '../part-names.ts';

interface Part {
  name: string;
  /** The ZIP entries that hold it: one, or its pieces in order. A new part has none. */
  entries: string[];
  /** XPS writers cut a part into numbered pieces (ECMA-376 part 2, section 10.1.4). */
  inPieces: boolean;
  edited?: Buffer;
}

const HEAD_LENGTH = 256;
const PIECE = /^(.+)\/\[(\d+)\](\.last)?\.piece$/i;

function piecesInOrder({ name, entries }: Part): string[] {
  const numberOf = (entry: string): number => Number(PIECE.exec(entry)?.[2]);
  const ordered = entries.toSorted((a, b) => numberOf(a) - numberOf(b));
  for (const [index, entry] of ordered.entries()) {
    const isLast = index === ordered.length - 1;
    if (numberOf(entry) !== index || /\.last\.piece$/i.test(entry) !== isLast) {
      throw corrupt(`the pieces of ${name} are incomplete`, fileOf(name));
    }
  }
  return ordered;
}

/** The parts that the entries of a ZIP make up, each by the key of its name. */
function groupEntries(entries: readonly string[]): Map<string, Part> {
  const parts = new Map<string, Part>();
  for (const entry of entries) {
    const whole = PIECE.exec(entry)?.[1];
    const inPieces = whole !== undefined;
    const name = `/${whole ?? entry}`;
    const known = parts.get(keyOf(name));
    if (!known) {
      parts.set(keyOf(name), { name, entries: [entry], inPieces });
    } else if (inPieces && known.inPieces && known.name === name) {
      known.entries.push(entry);
    } else {
      const first = known.entries[0] ?? '';
      throw ambiguous(`${first} and ${entry} are the same part to Open Packaging`, entry);
    }
  }
  for (const part of parts.values()) {
    if (part.inPieces) part.entries = piecesInOrder(part);
  }
  return parts;
}

/** Any equivalent spelling of a name finds its part. The content types count as a part here. */
export class Parts {
  readonly #archive: Archive;
  readonly #limits: Limits;
  readonly #parts: Map<string, Part>;
  readonly #removedEntries = new Set<string>();
  readonly #remembered = new Map<string, string>();

  constructor(archive: Archive, limits: Limits) {
    this.#archive = archive;
    this.#limits = limits;
    this.#parts = groupEntries(archive.names);
  }

  get names(): string[] {
    return Array.from(this.#parts.values(), (part) => part.name);
  }

  /** The names of the parts that are stored in pieces. */
  get inPieces(): string[] {
    return [...this.#parts.values()].filter((part) => part.inPieces).map((part) => part.name);
  }

  /** The package's own spelling of a name, if it has that part. */
  find(name: string): string | undefined {
    return this.#parts.get(keyOf(name))?.name;
  }

  #part(name: string): Part {
    const part = this.#parts.get(keyOf(name));
    if (!part) throw new Error(`no part ${name}`);
    return part;
  }

  stream(name: string, sink: Sink): void {
    const { edited, entries } = this.#part(name);
    if (edited) sink(edited);
    else for (const entry of entries) this.#archive.stream(entry, sink);
  }

  /** The whole of a small part, within the limit for XML. */
  read(name: string): Buffer {
    const { edited, entries } = this.#part(name);
    if (edited) return edited;
    const pieces: Buffer[] = [];
    let size = 0;
    for (const entry of entries) {
      const bytes = this.#archive.read(entry);
      size += bytes.length;
      checkLimit(this.#limits, 'xmlSize', size, `The size of ${name}`, entry);
      pieces.push(bytes);
    }
    return Buffer.concat(pieces);
  }

  /** The first bytes of a part of any size, one character for each. */
  head(name: string): string {
    return this.remember(`head ${name}`, () => {
      let head = '';
      this.stream(name, (chunk) => {
        head += chunk.toString('latin1', 0, HEAD_LENGTH - head.length);
      });
      return head;
    });
  }

  /** The digest of a part's bytes. `digests` are those of the archive's entries. */
  digest(name: string, hash: HashName, digests: Digests): string {
    const { edited, entries, inPieces } = this.#part(name);
    const [entry] = entries;
    if (entry !== undefined && !edited && !inPieces) return digests.of(entry, hash);
    return this.remember(`${hash} ${name}`, () => {
      const running = createHash(hash);
      this.stream(name, (chunk) => running.update(chunk));
      return running.digest('base64');
    });
  }

  /** Does work over a part's content once, however many references ask for it. */
  remember(key: string, compute: () => string): string {
    const result = this.#remembered.get(key) ?? compute();
    this.#remembered.set(key, result);
    return result;
  }

  /** A part that exists keeps its spelling, and its place unless it was in pieces. */
  put(name: string, content: Buffer): void {
    const part = this.#parts.get(keyOf(name));
    this.#remembered.clear();
    if (part?.entries.length === 1 && !part.inPieces) {
      part.edited = content;
      return;
    }
    this.remove(name);
    const added = { name: part?.name ?? name, entries: [], inPieces: false, edited: content };
    this.#parts.set(keyOf(name), added);
  }

  /** Stores a small part whole, under exactly this name. */
  rename(name: string, to: string): void {
    const content = this.read(name);
    this.remove(name);
    this.put(to, content);
  }

  remove(name: string): void {
    const entries = this.#parts.get(keyOf(name))?.entries ?? [];
    for (const entry of entries) this.#removedEntries.add(entry);
    this.#parts.delete(keyOf(name));
  }

  /** What becomes of the entries that exist. */
  get changes(): Pick<Changes, 'remove' | 'replace'> {
    return {
      remove: this.#removedEntries,
      replace: this.#edits((part) => part.entries.length > 0),
    };
  }

  /** The entries to add. */
  get added(): Map<string, Buffer> {
    return this.#edits((part) => part.entries.length === 0);
  }

  #edits(wanted: (part: Part) => boolean): Map<string, Buffer> {
    const edits = new Map<string, Buffer>();
    for (const part of this.#parts.values()) {
      if (part.edited && wanted(part)) edits.set(fileOf(part.name), part.edited);
    }
    return edits;
  }
}
