// Chooses the packages of a step, and the trust files that they are judged by.
import { count } from '../../core/text.ts';
import { expandInputs } from '../../operations/inputs/inputs.ts';
import { trigger } from '../event.ts';
import { Api, ownApi } from '../github/api.ts';
import { listChanges, type Changes } from '../github/changes.ts';
import type { Operation } from '../inputs/operation.ts';
import type { Request } from '../inputs/request.ts';
import type { Outcome } from '../outcome.ts';
import { log } from '../results/log.ts';
import { downloadRelease } from './from-release.ts';
import { presentPackages } from './present.ts';
import { refuseMissing, refuseOtherCommit } from './stale.ts';
import { isTouched, touchedAmong } from './touched.ts';
import { baseCopiesFor, trustFileChanged, withCopies } from './trust-files.ts';

export interface Selection {
  /** Those of all shards. */
  packages: string[];
  operation: Operation;
}

/** The files that stand in for what signatures refer to, or do not carry. */
function outsideFiles(operation: Operation): string[] {
  if (operation.command !== 'verify') return [];
  const { resolve, cert } = operation.options;
  // A URI may hold an equals sign too, so each of them may be where the file's name starts.
  const targets = resolve.flatMap((pair) =>
    [...pair.matchAll(/=/g)].map(({ index }) => pair.slice(index + 1)),
  );
  return [...targets, ...cert.filter((item) => typeof item === 'string')];
}

function findPackages(request: Request, changes: Changes | undefined): Promise<string[]> {
  const { operation, source, files, changedOnly } = request;
  const isVerifying = operation.command === 'verify';
  if (source) return downloadRelease(new Api(source), source.tag, files, isVerifying);
  if (changedOnly) return presentPackages(files, changes?.list ?? []);
  return expandInputs(files, isVerifying ? 'read' : 'write');
}

/** A verdict, and a commit to the branch that was built, must be about the commit that is meant. */
async function checkWorkspace(request: Request, packages: string[]): Promise<void> {
  const { operation, source, targets, access, files } = request;
  const { notCheckedOut, standing } = trigger();
  const commitsBack = targets.commit !== undefined && standing === 'own';
  if (!notCheckedOut || source || (operation.command !== 'verify' && !commitsBack)) return;
  await refuseOtherCommit(ownApi(access), notCheckedOut, { patterns: files, packages });
}

/** `bases` are files that can alter every verdict, and that are known to have changed. */
function narrow(packages: string[], changes: Changes | undefined, bases: string[]): string[] {
  function everything(reason: string): string[] {
    log(`Verifying every package, because ${reason}.`);
    return packages;
  }
  if (!changes) return everything(`this ${trigger().event} is not for a pull request`);
  if (!changes.complete) return everything('GitHub lists only a part of the changed files');
  if (bases[0] !== undefined) return everything(`the pull request changes ${bases[0]}`);

  const touched = touchedAmong(packages, changes.list);
  log(`The pull request changes ${touched.length} of ${count(packages.length, 'package')}.`);
  return touched;
}

export async function select(request: Request, outcome: Outcome): Promise<Selection> {
  const { access, changedOnly, files } = request;
  const range = changedOnly ? trigger().changes : undefined;
  const changes = range && (await listChanges(ownApi(access), range));

  const packages = await findPackages(request, changes);
  await checkWorkspace(request, packages);
  if (changes) refuseMissing(changes.list, { patterns: files, packages });
  if (packages.length === 0) return { packages, operation: request.operation };

  const copies = await baseCopiesFor(request.operation, access);
  const operation = withCopies(request.operation, copies);
  outcome.problems.push(...[...copies.keys()].map(trustFileChanged));
  if (!changedOnly) return { packages, operation };

  const outside = outsideFiles(operation).filter((file) => isTouched(file, changes?.list ?? []));
  return { packages: narrow(packages, changes, [...copies.keys(), ...outside]), operation };
}
