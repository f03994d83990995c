import { randomBytes } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../../core/errors.ts';

const live = new Set<string>();

export function removeAllTemporaries(): void {
  for (const path of live) rmSync(path, { force: true, recursive: true });
}

export const TEMPORARY_NAME = /^\.packseal-[0-9a-f]{16}\.tmp$/;

/** A new name in `folder`. At the latest, the file goes when the process exits. */
export function temporaryPath(folder: string): string {
  const path = join(folder, `.packseal-${randomBytes(8).toString('hex')}.tmp`);
  if (live.size === 0) process.on('exit', removeAllTemporaries);
  live.add(path);
  return path;
}

export function removeTemporary(path: string): void {
  live.delete(path);
  if (live.size === 0) process.off('exit', removeAllTemporaries);
  rmSync(path, { force: true, recursive: true });
}

/** A private folder for scratch work. It goes with all that it holds, on a signal too. */
export class TemporaryFolder implements Disposable {
  readonly path = temporaryPath(tmpdir());

  constructor() {
    try {
      mkdirSync(this.path, { mode: 0o700 });
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }

  [Symbol.dispose](): void {
    removeTemporary(this.path);
  }
}
