import { messageOf } from '../../core/errors.ts';
import { count } from '../../core/text.ts';
import { expandInputs } from '../../operations/inputs/inputs.ts';
import type { VerifyOptions } from '../../operations/options/options.ts';
import {
  changedAmong,
  expandSurvivors,
  outsideFiles,
  refuseStaleCheckout,
  touchedAmong,
  trustFileChanged,
  trustFiles,
} from './changes.ts';
import { placeOf } from '../checkout.ts';
import { Api } from '../github/api.ts';
import { downloadRelease } from './from-release.ts';
import { listChanges, type Changes } from '../github/pull-request.ts';
import type { Request } from '../inputs/request.ts';
import type { Outcome } from '../outcome.ts';
import { log } from '../results/log.ts';
import { checksOutBase, pullRequest, type PullRequest, variable } from '../runner.ts';

async function changesOf({ access }: Request, pull: PullRequest): Promise<Changes> {
  return listChanges(new Api({ ...access, repository: variable('GITHUB_REPOSITORY') }), pull);
}

function everything(packages: string[], reason: string): string[] {
  log(`Verifying every package, because ${reason}.`);
  return packages;
}

async function changedPackages(
  request: Request,
  options: VerifyOptions,
  outcome: Outcome,
): Promise<string[]> {
  const pull = pullRequest();
  if (!pull)
    return everything(
      await expandInputs(request.files, 'read'),
      'this run is not for a pull request',
    );
  const { list, complete } = await changesOf(request, pull);
  const packages = await expandSurvivors(request.files, list);
  await refuseStaleCheckout(request.files, packages, list);
  const changedTrust = changedAmong(trustFiles(options), packages, list);
  outcome.problems.push(...changedTrust.map(trustFileChanged));
  if (!complete) return everything(packages, "GitHub lists only part of this pull request's files");
  const [basis] = [...changedTrust, ...changedAmong(outsideFiles(options), packages, list)];
  if (basis) return everything(packages, `the pull request changes ${basis}`);
  const touched = touchedAmong(packages, list);
  log(`The pull request changes ${touched.length} of ${count(packages.length, 'package')}.`);
  return touched;
}

/** Without `changed-only` the token need not be able to list the files, so not knowing is no failure. */
async function warnOfChangedTrust(
  request: Request,
  packages: string[],
  outcome: Outcome,
  known: Changes | undefined,
): Promise<void> {
  const files = trustFiles(request.operation.options).filter(placeOf);
  const pull = files.length > 0 ? pullRequest() : undefined;
  if (!pull) return;
  try {
    const { list } = known ?? (await changesOf(request, pull));
    outcome.problems.push(...changedAmong(files, packages, list).map(trustFileChanged));
  } catch (error) {
    log(`It is not known whether the pull request changes a trust file. ${messageOf(error)}`);
  }
}

/** The packages of this step, over all of its shards. */
export async function selectPackages(request: Request, outcome: Outcome): Promise<string[]> {
  const { operation, source, files } = request;
  if (request.changedOnly) return changedPackages(request, operation.options, outcome);
  const purpose = operation.command === 'verify' ? 'read' : 'write';
  const packages = await (source
    ? downloadRelease(new Api(source), source.tag, files, purpose === 'read')
    : expandInputs(files, purpose));
  // The base's packages say nothing about the pull request's.
  const pull = purpose === 'read' && !source && checksOutBase() ? pullRequest() : undefined;
  const changes = pull && (await changesOf(request, pull));
  if (changes) await refuseStaleCheckout(files, packages, changes.list);
  await warnOfChangedTrust(request, packages, outcome, changes);
  return packages;
}
