import type { HashName } from '../core/algorithms.ts';
import type { Limits } from '../core/limits.ts';
import type { Problem } from '../core/report.ts';
import type { OutputFile } from './files/output-file.ts';
import type { ZipWriter } from './zip/zip-writer.ts';

/** Told of long work: first how many bytes there are, then how many more are done. */
export interface Meter {
  expect(bytes: number): void;
  advance(bytes: number): void;
}

export interface ArchiveOptions {
  limits: Limits;
  meter?: Meter;
  /** Whether the user wants a file out (true), in (false), or has not said. */
  excluded?: (name: string) => boolean | undefined;
}

/** How a rewritten package differs from its source. Everything else keeps its bytes, order, times and modes. */
export interface Changes {
  remove?: ReadonlySet<string>;
  /** New content for files that exist, which keep their place. */
  replace?: ReadonlyMap<string, Uint8Array>;
  /** New files that go before all others. */
  prepend?: ReadonlyMap<string, Uint8Array>;
}

/** The files of a package: a ZIP, or a folder. Names use `/`, and folders are not listed. */
export interface Archive extends Disposable {
  /** In the package's order. */
  readonly names: readonly string[];
  /** Whether that order is the package's own, which a folder's is not. */
  readonly ordered: boolean;
  /** Warnings about the container. */
  readonly warnings: readonly Problem[];
  /** Faults that rewriting repairs, but that a signed package must not have. */
  readonly faults: readonly Problem[];
  has(name: string): boolean;
  /** The whole of one small file, within the limit for XML. */
  read(name: string): Buffer;
  /** Passes the content of a file of any size to `sink`, which must not keep the chunks. */
  stream(name: string, sink: (chunk: Buffer) => void): void;
  /** Has the next pass over the content compute this hash too, so that no later pass is needed for it. */
  want(hash: HashName): void;
  /** Checks and digests every file in one pass, unless that is done. Other threads start before this returns. */
  digestAll(hashes: Iterable<HashName>): Promise<void>;
  /** A file's digest in base64, after `digestAll` or `rewrite` with that hash. */
  digest(name: string, hash: HashName): string;
  /** Copies the package to `output`, digesting what it copies. The caller adds files to the result and finishes it. */
  rewrite(output: OutputFile, changes: Changes, hashes?: Iterable<HashName>): Promise<ZipWriter>;
  /** Throws if the source changed since it was opened. */
  assertUnchanged(): void;
}
