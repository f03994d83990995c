import { existsSync, statSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';

/** A detached signature has the name of its file, and then this. */
export const DETACHED_SUFFIX = '.sig.xml';

export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/**
 * The way from `folder` to `path`, with slashes: empty for the folder itself, undefined outside it.
 * Links are not resolved.
 */
export function within(folder: string, path: string): string | undefined {
  const inner = relative(folder, path);
  return inner.split(sep)[0] === '..' || isAbsolute(inner) ? undefined : inner.split(sep).join('/');
}
