// What must not outlive the process, whether it ends by itself or by a signal.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../../core/errors.ts';

const cleanUps = new Set<Disposable>();
const temporaries = new Map<string, Disposable>();

/** Runs every clean-up that is still due, the latest first. */
export function removeAllTemporaries(): void {
  for (const cleanUp of [...cleanUps].reverse()) cleanUp[Symbol.dispose]();
}

/** Runs `action` once: when the result is disposed of, or at the latest when the process ends. */
export function atExit(action: () => void): Disposable {
  const cleanUp: Disposable = {
    [Symbol.dispose]() {
      if (!cleanUps.delete(cleanUp)) return;
      if (cleanUps.size === 0) process.off('exit', removeAllTemporaries);
      action();
    },
  };
  if (cleanUps.size === 0) process.on('exit', removeAllTemporaries);
  cleanUps.add(cleanUp);
  return cleanUp;
}

export const TEMPORARY_NAME = /^\.packseal-[0-9a-f]{16}\.tmp$/;

/** A new name in `folder`. At the latest, the file goes when the process ends. */
export function temporaryPath(folder: string): string {
  const path = join(folder, `.packseal-${randomBytes(8).toString('hex')}.tmp`);
  const cleanUp = atExit(() => {
    temporaries.delete(path);
    rmSync(path, { force: true });
  });
  temporaries.set(path, cleanUp);
  return path;
}

export function removeTemporary(path: string): void {
  temporaries.get(path)?.[Symbol.dispose]();
}

/** A private folder that goes with all that is in it, at the latest when the process ends. */
export class TemporaryFolder implements Disposable {
  readonly path: string;
  readonly #cleanUp: Disposable;

  constructor() {
    try {
      this.path = mkdtempSync(join(tmpdir(), 'packseal-'));
    } catch (error) {
      throw fileError('write', tmpdir(), error);
    }
    this.#cleanUp = atExit(() => rmSync(this.path, { force: true, recursive: true }));
  }

  [Symbol.dispose](): void {
    this.#cleanUp[Symbol.dispose]();
  }
}
