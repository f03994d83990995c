import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';

const live = new Set<string>();

export function removeAllTemporaries(): void {
  for (const path of live) rmSync(path, { force: true });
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
  rmSync(path, { force: true });
}
