// Which repository a checkout is of, from Git's own files. Git is not run, and need not be there.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isFile } from '../core/paths.ts';

export interface Remote {
  /** Such as `origin`. */
  name: string;
  host: string;
  /** As `OWNER/NAME`. */
  repository: string;
}

const SECTION = /^\s*\[(?:remote\s+"(?<name>[^"]*)")?/i;
const SCHEME_AND_LOGIN = '(?:[a-z+]+://)?(?:[^/]*@)?';
const HOST = String.raw`(?<host>[\w.-]+)(?::\d+/|[:/]/?)`;
const REPOSITORY = String.raw`(?<repository>[\w-]+/[\w.-]+?)(?:\.git)?/?`;
const URL_LINE = /^\s*url\s*=\s*"?(?<url>[^\s"]+)/i;
/**
 * A URL, or `host:path` as scp writes it. A login before the host may hold a token, and is dropped.
 */
const ADDRESS = new RegExp(`^${SCHEME_AND_LOGIN}${HOST}${REPOSITORY}$`, 'i');

function textOf(path: string): string {
  return isFile(path) ? readFileSync(path, 'utf8') : '';
}

/** In a linked work tree or a submodule, `.git` is a file that says where the folder is. */
function configOf(root: string): string {
  const pointer = /^gitdir:(.*)/.exec(textOf(join(root, '.git')))?.[1]?.trim();
  const folder = resolve(root, pointer ?? '.git');
  const shared = resolve(folder, textOf(join(folder, 'commondir')).trim());
  return textOf(join(shared, 'config'));
}

/** The remotes of the checkout at `root` whose addresses end in `OWNER/NAME`. */
export function remotesOf(root: string): Remote[] {
  const remotes: Remote[] = [];
  let name: string | undefined;
  for (const line of configOf(root).split('\n')) {
    const section = SECTION.exec(line);
    if (section) name = section.groups?.name;
    const url = URL_LINE.exec(line)?.groups?.url ?? '';
    const { host, repository } = ADDRESS.exec(url)?.groups ?? {};
    if (name && host && repository) remotes.push({ name, host, repository });
  }
  return remotes;
}
