import type { HashName } from '../core/algorithms.ts';
import type { Limits } from '../core/limits.ts';
import type { Problem } from '../core/report.ts';
import type { DiskFile } from './files/disk-file.ts';
import type { OutputFile } from './files/output-file.ts';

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
  /** Whether it is opened to be copied. A folder then leaves out its secrets and leftovers. */
  forWriting?: boolean;
  /** Whether the first pass also searches the files for private keys and credentials. */
  findSecrets?: boolean;
  /** Told, once, of what only a pass over the files can find. */
  onWarning?: (warning: Problem) => void;
}

/** Takes content piece by piece. It must not keep the chunks, whose memory is used again. */
export type Sink = (chunk: Buffer) => void;

/** The result of a pass over an archive. */
export interface Digests {
  /** The digest in base64 of one of the archive's files, by a hash that the pass was asked for. */
  of(name: string, hash: HashName): string;
}

/** Files to add, by name and in order. */
export type NewFiles = Iterable<readonly [name: string, content: Uint8Array]>;

/** How a copy differs from its source. All else keeps its bytes, order, times and modes. */
export interface Changes {
  remove?: ReadonlySet<string>;
  /** New content for files that exist, which keep their place. */
  replace?: ReadonlyMap<string, Uint8Array | DiskFile>;
  /** New files that go before all others. */
  prepend?: NewFiles;
  /** The hashes that `append` needs. They are computed from the very bytes that are copied. */
  hashes?: Iterable<HashName>;
  /**
   * Makes the files that go after all others, such as signatures. It is given the digests of the
   * files that were copied, which the removed and replaced ones are not among.
   */
  append?: (digests: Digests) => NewFiles | Promise<NewFiles>;
}

/**
 * The files of a package: a ZIP, or a folder. Names use `/`, and folders are not listed.
 * The methods may be called in any order, and any number of times.
 */
export interface Archive extends Disposable {
  /** In the package's order. */
  readonly names: readonly string[];
  /** Whether that order is the package's own, which a folder's is not. */
  readonly ordered: boolean;
  /** What is known of the container once it is open. */
  readonly warnings: readonly Problem[];
  /** Faults that a copy repairs, but that a signed package must not have. */
  readonly faults: readonly Problem[];
  has(name: string): boolean;
  /** The whole of one small file, within the limit for XML. */
  read(name: string): Buffer;
  /** Passes the content of a file of any size to `sink`. */
  stream(name: string, sink: Sink): void;
  /**
   * Checks and digests every file in one pass. Other threads start on it before this returns.
   * Digests are remembered, so no hash is computed twice, here or in `copyTo`.
   */
  digests(hashes: Iterable<HashName>): Promise<Digests>;
  /** Writes a complete ZIP to `output`, in one pass that reads, checks, digests and copies. */
  copyTo(output: OutputFile, changes: Changes): Promise<void>;
  /** Throws if the source changed since it was opened. */
  assertUnchanged(): void;
}
