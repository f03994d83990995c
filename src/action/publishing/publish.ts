import { Outputs } from '../../operations/batch/outputs.ts';
import { filesOfPackage } from '../../operations/inputs/package-files.ts';
import { takeShard } from '../../operations/inputs/inputs.ts';
import type { Signing } from '../inputs/operation.ts';
import type { Request } from '../inputs/request.ts';
import { passes, type Outcome } from '../outcome.ts';
import { SignedFile } from './signed-file.ts';
import type { Plan, Planned, Target } from './target.ts';
import { openTargets } from './targets.ts';

const MANIFEST = /\.(application|vsto|xbap|manifest)$/i;

function isDetached({ command, options }: Signing): boolean {
  return command === 'sign' && options.detached;
}

/** The files that go with a ClickOnce manifest. */
async function companionsOf(path: string, { options }: Signing): Promise<string[]> {
  const files = await filesOfPackage(path, options);
  return files.filter((file) => file !== path);
}

/** Before signing, only what may be a manifest is opened. If that fails, signing will say why. */
async function likelyCompanionsOf(path: string, signing: Signing): Promise<string[]> {
  if (isDetached(signing) || !MANIFEST.test(path)) return [];
  return companionsOf(path, signing).catch(() => []);
}

async function planOf(request: Request, signing: Signing, packages: string[]): Promise<Plan> {
  const { output, shard, skipSigned } = signing.options;
  const outputs = new Outputs(packages, packages, output, isDetached(signing));
  const all: Planned[] = [];
  for (const input of packages) {
    const companions = await likelyCompanionsOf(input, signing);
    all.push({ input, output: outputs.pathFor(input), companions });
  }
  const mine = new Set(takeShard(packages, shard));
  return {
    all,
    mine: all.filter(({ input }) => mine.has(input)),
    downloaded: request.source !== undefined && output === undefined,
    keepsSigned: skipSigned,
  };
}

/** Publishes to every target, or to none if the step has failed or anything is in the way. */
async function publish(targets: Target[], signing: Signing, outcome: Outcome): Promise<void> {
  if (!passes(outcome)) return;
  const files: SignedFile[] = [];
  for (const report of outcome.packages) {
    const { format, path, output = path } = report;
    const companions = format === 'clickonce' ? await companionsOf(output, signing) : [];
    files.push(new SignedFile(report, signing, companions));
  }
  for (const file of files) outcome.problems.push(...(await file.check()));
  if (!passes(outcome)) return;

  for (const target of targets) await target.reconcile(files);
  for (const target of targets) await target.publish(files, outcome);
  if (!passes(outcome)) return;
  for (const target of targets) await target.finish?.(outcome);
}

/** Checks every target, and resolves to the function to call once the packages are signed. */
export async function preparePublishing(
  request: Request,
  signing: Signing,
  packages: string[],
): Promise<(outcome: Outcome) => Promise<void>> {
  const targets = await openTargets(request);
  const plan = await planOf(request, signing, packages);
  for (const target of targets) await target.check(plan);
  return async (outcome) => {
    if (plan.mine.length > 0) await publish(targets, signing, outcome);
  };
}
