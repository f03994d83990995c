// What `init` learns from the folder that it runs in. Nothing here asks the network.
import { existsSync } from 'node:fs';
import { dirname, extname, join, resolve, sep } from 'node:path';
import { usage } from '../core/errors.ts';
import { isFolder, within } from '../core/paths.ts';
import { remotesOf, type Remote } from './remotes.ts';

export const GITHUB_ISSUER = 'token.actions.githubusercontent.com';
/** github.com, or one of the aliases that SSH users give it, such as `github-work`. */
const GITHUB = /^((ssh\.|www\.)?github\.com(-.*)?|[^.]+)$/i;
const DATA_RESIDENCY = /^[\w-]+\.ghe\.com$/i;

/** The host that issues OIDC tokens for repositories on `host`, if that is known. */
export function issuerOf(host: string): string | undefined {
  if (DATA_RESIDENCY.test(host)) return `token.actions.${host}`;
  return GITHUB.test(host) ? GITHUB_ISSUER : undefined;
}

/** The checkout that a folder is in. Outside any, the folder is taken for the future root. */
function rootOf(start: string, folder = start): string {
  if (existsSync(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? start : rootOf(start, dirname(folder));
}

export class Project {
  readonly root: string;
  readonly cwd: string;
  readonly workflows: string;

  constructor(cwd: string) {
    this.cwd = resolve(cwd);
    this.root = rootOf(this.cwd);
    this.workflows = join(this.root, '.github', 'workflows');
  }

  /** A remote on GitHub comes before one elsewhere, and `origin` before the others. */
  remote(): Remote | undefined {
    const all = remotesOf(this.root);
    const onGitHub = all.filter(({ host }) => issuerOf(host) !== undefined);
    const candidates = onGitHub.length > 0 ? onGitHub : all;
    return candidates.find(({ name }) => name === 'origin') ?? candidates[0];
  }

  /** A path or a glob as a workflow must write it: from the root, and with slashes. */
  pathOf(given: string, label: string): string {
    const path = within(this.root, resolve(this.cwd, given));
    if (path !== undefined) return path;
    throw usage(`${label} names a path outside the repository, which a runner will not have.`);
  }

  /** Like `pathOf`, with a slash at the end of a folder. One that is not built yet has no dot. */
  patternOf(given: string, label: string): string {
    if (given.startsWith('!')) return `!${this.pathOf(given.slice(1), label)}`;
    const path = this.pathOf(given, label);
    if (path === '') return './';
    const local = join(this.root, path);
    const looksLikeFolder = !existsSync(local) && extname(path) === '' && !/[*?[{]/.test(path);
    const endsInSlash = given.endsWith('/') || given.endsWith(sep);
    return endsInSlash || isFolder(local) || looksLikeFolder ? `${path}/` : path;
  }
}
