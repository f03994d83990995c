// A verdict on another commit's packages says nothing about the commit that the run is for.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PacksealError } from '../../core/errors.ts';
import { isFile } from '../../core/paths.ts';
import { blobId, isCheckoutAt } from '../checkout.ts';
import { trigger, type Range } from '../event.ts';
import type { Api } from '../github/api.ts';
import { listChanges, type Change } from '../github/changes.ts';
import { isNamedBy, isPartOf, rootsOf } from './touched.ts';

/** What the step works on: its patterns, and what they match in the workspace. */
export interface Chosen {
  patterns: string[];
  packages: string[];
}

function copiesOf({ path }: Change, roots: string[]): string[] {
  return roots.map((root) => join(root, path)).filter((copy) => existsSync(copy));
}

async function isInWorkspace(change: Change, roots: string[]): Promise<boolean> {
  const blobs = await Promise.all(copiesOf(change, roots).filter(isFile).map(blobId));
  return change.removed ? blobs.length === 0 : blobs.includes(change.blob ?? '');
}

function otherCommit(fault: string, head: string): PacksealError {
  return new PacksealError(
    'checkout-stale',
    `${fault} On ${trigger().event}, actions/checkout does not take that commit by default. ` +
      `Give it ref: ${head}, or run this step on pull_request or push.`,
  );
}

/** For the events on which the default checkout is not of the commit that is meant. */
export async function refuseOtherCommit(api: Api, range: Range, chosen: Chosen): Promise<void> {
  const { head } = range;
  const roots = rootsOf([...chosen.patterns, ...chosen.packages]);
  const { list, complete } = await listChanges(api, range);
  const isNamed = isNamedBy(chosen.patterns);
  const isAtHead = rootsOf(chosen.packages).some((root) => isCheckoutAt(root, head));
  if (isAtHead) {
    refuseMissing(list, chosen);
    return;
  }
  const isPart = isPartOf(chosen.packages);
  for (const change of list.filter((item) => isNamed(item) || isPart(item))) {
    if (await isInWorkspace(change, roots)) continue;
    const fault = `${head} changes ${change.path}, but the workspace does not hold that version.`;
    throw otherCommit(fault, head);
  }
  if (complete) return;
  throw otherCommit(`${head} changes more files than GitHub lists, and is not checked out.`, head);
}

/** A changed package that a sparse checkout left out must not pass unseen. */
export function refuseMissing(changes: readonly Change[], { patterns, packages }: Chosen): void {
  const roots = rootsOf([...patterns, ...packages]);
  const missing = changes
    .filter(isNamedBy(patterns))
    .find((change) => !change.removed && copiesOf(change, roots).length === 0);
  if (!missing) return;
  throw new PacksealError(
    'checkout-stale',
    `The pull request changes ${missing.path}, but the workspace does not hold it. ` +
      'Run this step after a checkout that includes it.',
  );
}
