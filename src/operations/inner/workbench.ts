// Copies of a package's files, in a private folder, for the user's tool to work on.
import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { TemporaryFolder } from '../../archive/files/temporary.ts';
import { fileError } from '../../core/errors.ts';

/** What a shell would read as anything but a name. */
const NOT_PLAIN = /[^\w.-]/g;

/** What Windows does not allow in a name. */
const NOT_ON_WINDOWS = /[\\:*?"<>|\p{Cc}]/gu;

export class Workbench implements Disposable {
  readonly #folder = new TemporaryFolder();
  readonly #plainNamesOnly: boolean;
  #places = 0;

  constructor(plainNamesOnly: boolean) {
    this.#plainNamesOnly = plainNamesOnly;
  }

  /**
   * A path that ends like `name`, in a new folder of its own. It is absolute, so that no tool takes
   * it for an option.
   */
  placeFor(name: string): string {
    let base = posix.basename(name).replaceAll('\0', '_');
    if (process.platform === 'win32') base = base.replace(NOT_ON_WINDOWS, '_');
    if (this.#plainNamesOnly) base = base.replace(NOT_PLAIN, '_');
    if (/^\.*$/.test(base)) base = 'file';
    const path = join(this.#folder.path, String(++this.#places), base);
    writing(path, () => mkdirSync(dirname(path)));
    return path;
  }

  /** Makes a file of all that `fill` passes on, and returns its path. */
  save(name: string, fill: (sink: (chunk: Uint8Array) => void) => void): string {
    const path = this.placeFor(name);
    const fd = writing(path, () => openSync(path, 'wx'));
    try {
      fill((chunk) => writing(path, () => writeFileSync(fd, chunk)));
    } finally {
      closeSync(fd);
    }
    return path;
  }

  [Symbol.dispose](): void {
    this.#folder[Symbol.dispose]();
  }
}

function writing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw fileError('write', path, error);
  }
}
