import { problemOf } from '../core/errors.ts';
import { exitCodeOf, type Report } from '../core/report.ts';
import { onNotice } from '../network/notices.ts';
import { countersign } from '../operations/countersign.ts';
import { sign } from '../operations/sign.ts';
import { verify } from '../operations/verify.ts';
import { addCheckRun } from './results/check-run.ts';
import type { Operation } from './inputs/operation.ts';
import type { Request } from './inputs/request.ts';
import { reportOfOutcome, type Outcome } from './outcome.ts';
import { preparePublishing } from './publishing/publish.ts';
import { annotate } from './results/annotations.ts';
import { log, logPackage, progressLogger } from './results/log.ts';
import { setOutputs } from './results/outputs.ts';
import { writeSummary } from './results/summary.ts';
import { selectPackages } from './selecting/select.ts';

function operate({ command, options }: Operation, packages: string[]): Promise<Report> {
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

async function perform(request: Request, outcome: Outcome): Promise<void> {
  const { operation } = request;
  outcome.command = operation.command;
  outcome.integrityOnly = operation.command === 'verify' && operation.options.integrityOnly;
  outcome.problems.push(...request.warnings);
  const packages = await selectPackages(request, outcome);
  if (packages.length === 0) return;
  const publishes = operation.command !== 'verify' && Object.keys(request.targets).length > 0;
  const publish = publishes ? await preparePublishing(request, operation, packages) : undefined;
  const report = await operate(operation, packages);
  outcome.packages = report.packages;
  outcome.problems.push(...(report.problems ?? []));
  report.packages.forEach(logPackage);
  await publish?.(outcome);
}

/** Runs one step and reports on it, whatever fails, `read` included. Resolves to the exit code. */
export async function run(read: () => Request): Promise<number> {
  const outcome: Outcome = { packages: [], problems: [] };
  const attempt = async <T>(stage: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await stage();
    } catch (error) {
      outcome.problems.push(problemOf(error));
      return undefined;
    }
  };
  onNotice(log);
  const request = await attempt(read);
  if (request) await attempt(() => perform(request, outcome));
  if (request?.checkName) await addCheckRun(request.checkName, request.access.token, outcome);
  await attempt(() => writeSummary(outcome));
  await attempt(() => setOutputs(outcome));
  annotate(reportOfOutcome(outcome));
  return exitCodeOf(outcome);
}
