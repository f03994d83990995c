// A change must not vouch for itself, so the trust files that it changes are read from its base.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Material } from '../../core/algorithms.ts';
import { PacksealError, warning } from '../../core/errors.ts';
import { DETACHED_SUFFIX, isFile } from '../../core/paths.ts';
import type { Problem } from '../../core/report.ts';
import { isCheckoutOf, placesOf } from '../checkout.ts';
import { trigger } from '../event.ts';
import { ownApi, type Access } from '../github/api.ts';
import { listChanges } from '../github/changes.ts';
import { Git } from '../github/git.ts';
import type { Operation } from '../inputs/operation.ts';
import { temporaryFolder, variable } from '../runner.ts';
import { isTouched } from './touched.ts';

/** The options whose files decide who is trusted. */
const TRUST_OPTIONS = [
  'trust',
  'trustAuthor',
  'trustDistributor',
  'trustTimestamp',
  'crl',
  'sameAuthorAs',
  'hmacKey',
] as const;

type TrustFiles = Partial<Record<(typeof TRUST_OPTIONS)[number], Material | Material[]>>;

/** An earlier release may have its signature beside it, which then is as much a trust file. */

/** A local file's path in the workflow's repository, if it may come from there. */
function pathInRepository(file: string): string | undefined {
  const own = variable('GITHUB_REPOSITORY');
  return placesOf(file).find((place) => place && isCheckoutOf(place.root, [own]) !== false)?.path;
}

function holds(file: string, content: Buffer | undefined): boolean {
  return isFile(file) ? content?.equals(readFileSync(file)) === true : content === undefined;
}

function notInBase(file: string): PacksealError {
  const { event, standing } = trigger();
  const cause =
    standing === 'proposed'
      ? `The pull request brings ${file} itself: the base commit has no such file.`
      : `On ${event}, ${file} may be a pull request's: the default branch has no such file.`;
  return new PacksealError(
    'trust-file-new',
    `${cause} It cannot vouch for the packages. Merge it before the workflow names it, ` +
      'or take it from a variable.',
  );
}

class Base {
  readonly #access: Access;
  #git: Git | undefined;

  constructor(access: Access) {
    this.#access = access;
  }

  get git(): Git {
    this.#git ??= new Git(ownApi(this.#access));
    return this.#git;
  }

  /** False for a file that the change leaves alone, and for one that the job itself made. */
  async #mayBeChanged(file: string, path: string): Promise<boolean> {
    const { changes } = trigger();
    if (!changes) return true;
    // Without `changed-only` the token need not be able to list the changes.
    const listed = await listChanges(ownApi(this.#access), changes).catch(() => undefined);
    if (listed?.complete) {
      return isTouched(file, listed.list) || isTouched(file + DETACHED_SUFFIX, listed.list);
    }
    return (await this.git.entry(changes.head, path)) !== undefined;
  }

  /** The path of the base's version of a file, or undefined if the local one will do. */
  async copyOf(file: string): Promise<string | undefined> {
    const path = pathInRepository(file);
    if (path === undefined || !(await this.#mayBeChanged(file, path))) return undefined;

    const { base } = trigger();
    const content = base === undefined ? undefined : await this.git.readFile(base, path);
    if (base === undefined || content === undefined) throw notInBase(file);
    const signature = await this.git.readFile(base, path + DETACHED_SUFFIX);
    if (holds(file, content) && holds(file + DETACHED_SUFFIX, signature)) return undefined;

    const copy = join(temporaryFolder(), basename(file));
    writeFileSync(copy, content);
    if (signature) writeFileSync(copy + DETACHED_SUFFIX, signature);
    return copy;
  }
}

/** The trust files that the change alters, each with the path of a copy of the base's version. */
export async function baseCopiesFor(
  { options }: Operation,
  access: Access,
): Promise<Map<string, string>> {
  const copies = new Map<string, string>();
  if (trigger().standing === 'own') return copies;
  const given = TRUST_OPTIONS.flatMap((name) => (options as TrustFiles)[name] ?? []);
  const base = new Base(access);
  for (const file of new Set(given.filter((item) => typeof item === 'string'))) {
    const copy = await base.copyOf(file);
    if (copy) copies.set(file, copy);
  }
  return copies;
}

/** The same operation, with the copies in place of the files. */
export function withCopies(operation: Operation, copies: Map<string, string>): Operation {
  const swap = (item: Material): Material => copies.get(item as string) ?? item;
  const options: TrustFiles = { ...operation.options };
  for (const name of TRUST_OPTIONS) {
    const value = options[name];
    if (value !== undefined) options[name] = Array.isArray(value) ? value.map(swap) : swap(value);
  }
  return { ...operation, options } as Operation;
}

export function trustFileChanged(file: string): Problem {
  return warning(
    'trust-file-changed',
    `This pull request changes ${file}, so its packages were judged by the base commit's ` +
      'version. Review that change: it holds once it is merged.',
  );
}
