// A package's parts, and the edits to them that are waiting to be written.
import { createHash } from 'node:crypto';
import type { Archive, Changes } from '../../archive/archive.ts';
import { ambiguous, corrupt } from '../../archive/zip/zip-errors.ts';
import type { HashName } from '../../core/algorithms.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import { keyOf } from './part-names.ts';

interface Part {
  name: string;
  /** The ZIP entries that hold it: one, or the pieces of an interleaved part. None for a new part. */
  entries: string[];
  edited?: Buffer;
}

const PIECE = /^(.+)\/\[(\d+)\](\.last)?\.piece$/i;

/** ECMA-376 part 2, section 10.1.4: XPS writers cut a part into numbered pieces. */
function inOrder(name: string, pieces: readonly string[]): string[] {
  const numberOf = (entry: string): number => Number(PIECE.exec(entry)?.[2]);
  const ordered = pieces.toSorted((a, b) => numberOf(a) - numberOf(b));
  const whole = ordered.every(
    (entry, index) =>
      numberOf(entry) === index && /\.last\.piece$/i.test(entry) === (index === ordered.length - 1),
  );
  if (!whole) throw corrupt(`the pieces of ${name} are incomplete`, name.slice(1));
  return ordered;
}

/** Names start with a slash, and any equivalent spelling finds a part. The content types count as one. */
export class Parts {
  readonly #archive: Archive;
  readonly #limits: Limits;
  readonly #parts = new Map<string, Part>();
  readonly #removed = new Set<string>();
  readonly #digests = new Map<string, string>();

  constructor(archive: Archive, limits: Limits) {
    this.#archive = archive;
    this.#limits = limits;
    for (const entry of archive.names) {
      const whole = PIECE.exec(entry)?.[1];
      const name = `/${whole ?? entry}`;
      const known = this.#parts.get(keyOf(name));
      const first = known?.entries[0] ?? '';
      if (known && !(whole && PIECE.test(first)))
        throw ambiguous(`${first} and ${entry} are the same part to Open Packaging`, entry);
      if (known) known.entries.push(entry);
      else this.#parts.set(keyOf(name), { name, entries: [entry] });
    }
    for (const part of this.#parts.values())
      if (PIECE.test(part.entries[0] ?? '')) part.entries = inOrder(part.name, part.entries);
  }

  get names(): string[] {
    return Array.from(this.#parts.values(), (part) => part.name);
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

  stream(name: string, sink: (chunk: Buffer) => void): void {
    const { edited, entries } = this.#part(name);
    if (edited) sink(edited);
    else for (const entry of entries) this.#archive.stream(entry, sink);
  }

  read(name: string): Buffer {
    const { edited, entries } = this.#part(name);
    let size = 0;
    const readEntry = (entry: string): Buffer => {
      const bytes = this.#archive.read(entry);
      checkLimit(this.#limits, 'xmlSize', (size += bytes.length), `The size of ${name}`, entry);
      return bytes;
    };
    return edited ?? Buffer.concat(entries.map(readEntry));
  }

  /** Needs the archive's digests for this hash. */
  digest(name: string, hash: HashName): string {
    const { edited, entries } = this.#part(name);
    if (edited) return createHash(hash).update(edited).digest('base64');
    if (entries[0] && entries.length === 1) return this.#archive.digest(entries[0], hash);
    return this.remember(`${hash} ${name}`, () => {
      const running = createHash(hash);
      this.stream(name, (chunk) => running.update(chunk));
      return running.digest('base64');
    });
  }

  /** Computes a digest once, however many references ask for it. */
  remember(key: string, compute: () => string): string {
    const digest = this.#digests.get(key) ?? compute();
    this.#digests.set(key, digest);
    return digest;
  }

  put(name: string, content: Buffer): void {
    const part = this.#parts.get(keyOf(name));
    this.#digests.clear();
    if (part?.entries.length === 1 && `/${part.entries[0] ?? ''}` === part.name)
      part.edited = content;
    else {
      this.remove(name);
      this.#parts.set(keyOf(name), { name: part?.name ?? name, entries: [], edited: content });
    }
  }

  remove(name: string): void {
    for (const entry of this.#parts.get(keyOf(name))?.entries ?? []) this.#removed.add(entry);
    this.#parts.delete(keyOf(name));
  }

  #edited(existing: boolean): Map<string, Buffer> {
    const parts = [...this.#parts.values()].filter(
      ({ entries }) => entries.length > 0 === existing,
    );
    return new Map(parts.flatMap(({ name, edited }) => (edited ? [[name.slice(1), edited]] : [])));
  }

  /** What becomes of the entries that exist. */
  get changes(): Changes {
    return { remove: this.#removed, replace: this.#edited(true) };
  }

  get added(): Map<string, Buffer> {
    return this.#edited(false);
  }
}
