// Where local files are in the checkouts of the workspace.
import { createHash } from 'node:crypto';
import {
  createReadStream,
  lstatSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { isFile, isFolder, within } from '../core/paths.ts';
import { remotesOf } from '../init/remotes.ts';
import { isSameRepository, workspace } from './runner.ts';

/** Where a local file is in a repository. */
export interface Place {
  /** The folder of the checkout. */
  root: string;
  /** As Git spells it: relative to the root, with slashes. */
  path: string;
  /** False when no `.git` folder marks the root, and the workspace is presumed. */
  certain: boolean;
}

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** An absolute path and the folders above it, the outermost first. */
function lineage(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [path] : [...lineage(parent), path];
}

/**
 * A submodule's `.git` is a file, so it belongs to the checkout around it. So does a link that
 * leads to a checkout, since a pull request can add one.
 */
function isCheckout(folder: string, top: string): boolean {
  if (!isFolder(join(folder, '.git'))) return false;
  return realpathSync(folder) === join(realpathSync(top), relative(top, folder));
}

function placeUnder(top: string, file: string): Place | undefined {
  const path = within(top, file);
  if (path === undefined) return undefined;
  const root = lineage(file)
    .filter((folder) => within(top, folder) !== undefined)
    .findLast((folder) => isCheckout(folder, top));
  if (root === undefined) return { root: top, path, certain: false };
  return { root, path: within(root, file) ?? '', certain: true };
}

/** Finds a file in the workspace, where `actions/checkout` may have used a subfolder. */
export function placeOf(file: string): Place | undefined {
  const path = resolve(file);
  return placeUnder(workspace(), path) ?? placeUnder(realpathSync(workspace()), path);
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** Every spelling that a path goes through while its links are followed, one by one. */
function spellingsOf(path: string, links = 0): string[] {
  const link = lineage(path).find(isLink);
  if (link === undefined || links === MOST_LINKS) return [path];
  const followed = resolve(dirname(link), readlinkSync(link), relative(link, path));
  return [path, ...spellingsOf(followed, links + 1)];
}

/** The places of a file and of all that its links lead to. Undefined stands for "outside". */
export function placesOf(file: string): (Place | undefined)[] {
  return spellingsOf(resolve(file)).map(placeOf);
}

/** Whether a checkout is of one of these repositories. Undefined if it has no remote to tell by. */
export function isCheckoutOf(root: string, names: (string | undefined)[]): boolean | undefined {
  const remotes = remotesOf(root);
  if (remotes.length === 0) return undefined;
  return remotes.some(({ repository }) => names.some((name) => isSameRepository(name, repository)));
}

/** Whether `actions/checkout` was given this very commit. It then leaves HEAD detached. */
export function isCheckoutAt(root: string, commit: string): boolean {
  const head = join(root, '.git', 'HEAD');
  return isFile(head) && readFileSync(head, 'utf8').trim() === commit;
}

/** The name that Git gives to a file's content. */
export async function blobId(file: string): Promise<string> {
  const hash = createHash('sha1').update(`blob ${statSync(file).size}\0`);
  for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}
