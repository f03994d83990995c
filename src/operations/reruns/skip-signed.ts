// Leaves a package as it is if it has the signatures already that a run would give it.
import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { fingerprintOf, InputFile } from '../../archive/files/input-file.ts';
import { PacksealError } from '../../core/errors.ts';
import { isFile } from '../../core/paths.ts';
import { hasPassed } from '../../core/report.ts';
import { type Examination, integrityJob } from '../../formats/format.ts';
import { openForReading, type OpenOptions } from '../../formats/open.ts';
import { Draft } from '../batch/draft.ts';
import type { Signers, Task } from '../batch/task.ts';
import { examine } from '../judging/examine.ts';
import { noteInspection } from '../judging/inspection.ts';
import { applyDemands, type Demands } from '../judging/strict.ts';
import { describeContent } from './content.ts';
import { describeRehearsal } from './rehearsal.ts';
import { authorKeysOf, isSignedBy, keysOf } from './signed-by.ts';

type SkipSettings = Demands & Pick<OpenOptions, 'limits' | 'detached'> & { skipSigned: boolean };

/** A file that has the signatures, and whether it has yet to be copied to the target. */
interface Found {
  examination: Examination;
  copy: boolean;
}

/** An output that cannot be read is no reason to stop: signing replaces it. */
async function examineOutput(
  path: string,
  options: OpenOptions,
  resolve = new Map<string, string>(),
): Promise<Examination | undefined> {
  if (!isFile(path)) return undefined;
  try {
    using opened = await openForReading(path, options);
    return await examine(opened, { ...integrityJob(true), resolve });
  } catch (error) {
    if (error instanceof PacksealError) return undefined;
    throw error;
  }
}

async function findDetached(
  { report, target, signers }: Task,
  { limits }: SkipSettings,
): Promise<Found | undefined> {
  const uri = encodeURIComponent(basename(report.path));
  const resolve = new Map([[uri, report.path]]);
  const examination = await examineOutput(target, { limits, format: 'xml' }, resolve);
  const isForInput = examination?.signatures.every(({ covered }) => covered.includes(uri));
  if (!examination || !isForInput || !isSignedBy(examination, keysOf(signers))) return undefined;
  return { examination, copy: false };
}

/** The output of an earlier run counts if it has the same signers and the same content. */
async function findEarlierOutput<Who extends Signers>(
  task: Task<Who>,
  ofInput: Examination | undefined,
  { limits }: SkipSettings,
): Promise<Found | undefined> {
  const options = { limits, format: task.report.format };
  const examination = await examineOutput(task.target, options);
  const keptAuthors = ofInput && !task.signers.author ? authorKeysOf(ofInput) : [];
  const keys = [...keysOf(task.signers), ...keptAuthors];
  if (!examination || !isSignedBy(examination, keys)) return undefined;
  const content = await describeContent(task.target, options);
  if (content === undefined || content !== (await describeRehearsal(task, limits)))
    return undefined;
  return { examination, copy: false };
}

async function findSigned<Who extends Signers>(
  task: Task<Who>,
  settings: SkipSettings,
  known: Examination | undefined,
): Promise<Found | undefined> {
  const { report, opened, target, signers } = task;
  if (settings.detached) return findDetached(task, settings);
  if (!isFile(report.path)) return findEarlierOutput(task, known, settings);

  const examination = known ?? (await examine(opened, integrityJob(true)));
  const signed = isSignedBy(examination, keysOf(signers));
  const inPlace = isFile(target) && realpathSync(target) === realpathSync(report.path);
  if (inPlace) return signed ? { examination, copy: false } : undefined;
  if (signed && !opened.format.companionPaths) return { examination, copy: true };
  return findEarlierOutput(task, examination, settings);
}

/** The steps that follow expect the output, so a signed input is passed on to it byte for byte. */
async function copyInput({ report, opened, target }: Task): Promise<void> {
  if (isFile(target) && fingerprintOf(target).sha256 === fingerprintOf(report.path).sha256) return;
  await using draft = new Draft(target, report, opened);
  {
    using input = new InputFile(report.path);
    for (const chunk of input.chunks()) draft.targets.output.append(chunk);
  }
  await draft.commit();
}

/**
 * Tells whether `skipSigned` lets the package be, and then completes its report. `known` is the
 * input's examination, if there has been one.
 */
export async function skipIfSigned<Who extends Signers>(
  task: Task<Who>,
  settings: SkipSettings,
  known?: Examination,
): Promise<boolean> {
  if (!settings.skipSigned) return false;
  const found = await findSigned(task, settings, known);
  if (!found) return false;
  const { report, target } = task;
  await noteInspection(report, found.examination, { listed: false, open: settings });
  report.status = 'unchanged';
  applyDemands(report, settings);
  if (!hasPassed(report)) return true;
  if (found.copy) await copyInput(task);
  report.output = target;
  // A copy has been hashed while it was written.
  report.sha256 ??= fingerprintOf(target).sha256;
  return true;
}
