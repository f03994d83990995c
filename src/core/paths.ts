import { existsSync, statSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';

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
