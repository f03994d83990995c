// Refuses what is unsafe on this event, before anything is read or signed.
import { PacksealError } from '../core/errors.ts';
import { restrictsForks, trigger } from './event.ts';
import type { Request } from './inputs/request.ts';

function refusal(cause: string, remedy: string): PacksealError {
  return new PacksealError('event-refused', `${cause} ${remedy}`);
}

function vetVerifying({ changedOnly, checkName }: Request): void {
  const { event, standing } = trigger();
  if (standing !== 'unknown' || !(changedOnly || checkName)) return;
  const input = changedOnly ? 'changed-only' : 'check-run';
  throw refusal(
    `${input} needs to know which commit is meant, and this ${event} does not say.`,
    `Run the step on pull_request, or remove ${input}.`,
  );
}

function vetSigning({ source, targets, allowUnreviewed }: Request): void {
  // The assets of a release are not the event's work.
  if (allowUnreviewed || source) return;
  const { event, standing, isFromFork } = trigger();
  const remedy =
    'Sign on a push, once the change is merged. If a person approves each run, set ' +
    'allow-unreviewed: true.';
  if (standing === 'unknown') {
    throw refusal(`This ${event} does not say whose commit was built: it may be a fork's.`, remedy);
  }
  // On pull_request itself a fork's job has no secrets, so it can sign with a throwaway key only.
  const hasSecrets = !restrictsForks(event);
  const publishes = targets.release !== undefined || targets.commit !== undefined;
  if (isFromFork && (hasSecrets || publishes)) {
    throw refusal(`This ${event} is for a commit from a fork, which nobody has reviewed.`, remedy);
  }
}

export function vetEvent(request: Request): void {
  if (request.operation.command === 'verify') vetVerifying(request);
  else vetSigning(request);
}
