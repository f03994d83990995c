import { createHash } from 'node:crypto';
import { createReadStream, existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isFile, within } from '../core/paths.ts';
import { workspace } from './runner.ts';

/** Where a local file is in a repository. */
export interface Place {
  /** The folder of the checkout. */
  root: string;
  /** As Git spells it: relative to the root, with slashes. */
  path: string;
  /** False when no `.git` folder marks the root, and the workspace is presumed. */
  certain: boolean;
}

function placeUnder(top: string, file: string): Place | undefined {
  const path = within(top, file);
  if (path === undefined) return undefined;
  // A submodule's .git is a file, so it belongs to the checkout around it.
  for (let root = file; ; root = dirname(root)) {
    const git = join(root, '.git');
    if (existsSync(git) && !isFile(git))
      return { root, path: within(root, file) ?? '', certain: true };
    if (!within(top, root)) return { root, path, certain: false };
  }
}

/** Finds a file in the workspace, where `actions/checkout` may have used a subfolder. */
export function placeOf(file: string): Place | undefined {
  return (
    placeUnder(workspace(), resolve(file)) ?? placeUnder(realpathSync(workspace()), resolve(file))
  );
}

/** The places of a file and, if symbolic links lead elsewhere, of their target. Undefined stands for "outside". */
export function placesOf(file: string): (Place | undefined)[] {
  return existsSync(file) ? [placeOf(file), placeOf(realpathSync(file))] : [placeOf(file)];
}

/** The name that Git gives to a file's content. */
export async function blobId(file: string): Promise<string> {
  const hash = createHash('sha1').update(`blob ${statSync(file).size}\0`);
  for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}
