// What the opening of an input takes and gives.
import type { Archive } from '../archive/archive.ts';
import type { FolderOptions } from '../archive/folder/folder-walk.ts';
import type { FormatName, Problem } from '../core/report.ts';
import type { Examinable, Format } from './format.ts';

export interface OpenOptions extends FolderOptions {
  format?: FormatName;
  /** Whether the user asked for a signature in a file of its own, whatever the input holds. */
  detached?: boolean;
}

/** An input with its format. It may be disposed of more than once. */
export interface Opened<Kind extends Examinable = Format> extends Disposable {
  format: Kind;
  /** Warnings about the container. */
  warnings: readonly Problem[];
  /** Faults of the container that a signed package must not have. */
  faults: readonly Problem[];
  /** Only a ZIP or a folder that is opened as a package has this. */
  contents?: Contents;
  assertUnchanged(): void;
}

export interface Contents {
  archive: Pick<Archive, 'names' | 'read' | 'stream'>;
  /** Other names that a file goes by, the one that it is installed under first. */
  aliasesOf?(name: string): readonly string[];
  /**
   * The same package, in which each named file has the content of a file on disk, of any size.
   * Those files must stay as they are until it is written. Disposing of either closes both.
   */
  replacing(paths: ReadonlyMap<string, string>): Promise<Opened>;
}

/** What an input holds open. Each thing is released once, the last first. */
export class Resources implements Disposable {
  readonly #held: Disposable[] = [];

  hold<T extends Disposable>(resource: T): T {
    this.#held.push(resource);
    return resource;
  }

  [Symbol.dispose](): void {
    for (const resource of this.#held.splice(0).reverse()) resource[Symbol.dispose]();
  }
}
