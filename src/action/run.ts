// One step of a workflow, from its inputs to its exit code.
import { problemOf } from '../core/errors.ts';
import type { Report } from '../core/report.ts';
import { onNotice } from '../network/notices.ts';
import { countersign } from '../operations/countersign.ts';
import { sign } from '../operations/sign.ts';
import { verify } from '../operations/verify.ts';
import type { Operation, Signing } from './inputs/operation.ts';
import { readRequest, type Request } from './inputs/request.ts';
import { exitCodeOfOutcome, passes, reportOfOutcome, type Outcome } from './outcome.ts';
import { preparePublishing } from './publishing/publish.ts';
import { annotate } from './results/annotations.ts';
import { addCheckRun } from './results/check-run.ts';
import { log, logPackage, logRelease, progressLogger } from './results/log.ts';
import { setOutputs } from './results/outputs.ts';
import { writeSummary } from './results/summary.ts';
import { select } from './selecting/select.ts';
import { vetEvent } from './vetting.ts';

function callLibrary({ command, options }: Operation, packages: string[]): Promise<Report> {
  const onProgress = progressLogger();
  switch (command) {
    case 'sign':
      return sign(packages, { ...options, onProgress });
    case 'countersign':
      return countersign(packages, { ...options, onProgress });
    case 'verify':
      return verify(packages, { ...options, onProgress });
  }
}

async function operate(operation: Operation, packages: string[], outcome: Outcome): Promise<void> {
  const report = await callLibrary(operation, packages);
  outcome.packages = report.packages;
  outcome.problems.push(...(report.problems ?? []));
  report.packages.forEach(logPackage);
}

async function signAndPublish(
  request: Request,
  signing: Signing,
  packages: string[],
  outcome: Outcome,
): Promise<void> {
  // Under `strict`, a warning about the step itself is enough to write nothing.
  if (!passes(outcome)) return;
  if (!outcome.publishes) return operate(signing, packages, outcome);
  const publish = await preparePublishing(request, signing, packages);
  await operate(signing, packages, outcome);
  await publish(outcome);
}

function noteRequest({ operation, targets, warnings }: Request, outcome: Outcome): void {
  outcome.command = operation.command;
  outcome.strictness = operation.options;
  outcome.integrityOnly = operation.command === 'verify' && operation.options.integrityOnly;
  outcome.publishes = Object.keys(targets).length > 0;
  outcome.problems.push(...warnings);
}

async function perform(request: Request, outcome: Outcome): Promise<void> {
  noteRequest(request, outcome);
  vetEvent(request);
  const { packages, operation } = await select(request, outcome);
  if (packages.length === 0) return;
  if (operation.command === 'verify') await operate(operation, packages, outcome);
  else await signAndPublish(request, operation, packages, outcome);
}

/** Runs the step and reports on it, whatever fails. Resolves to the exit code. */
export async function run(): Promise<number> {
  const outcome: Outcome = { packages: [], problems: [] };
  async function attempt<T>(stage: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await stage();
    } catch (error) {
      outcome.problems.push(problemOf(error));
      return undefined;
    }
  }

  onNotice(log);
  const request = await attempt(readRequest);
  if (request) await attempt(() => perform(request, outcome));
  if (request?.checkName) await addCheckRun(request.checkName, request.access, outcome);
  logRelease(outcome);
  await attempt(() => writeSummary(outcome));
  await attempt(() => setOutputs(outcome));
  annotate(reportOfOutcome(outcome));
  return exitCodeOfOutcome(outcome);
}
