import { passes, type Outcome } from '../outcome.ts';

/** What a user must know and do when the files are on a draft. Undefined if they are not. */
export function draftAdvice(outcome: Outcome): string | undefined {
  const { release } = outcome;
  if (!release?.draft) return undefined;
  const state = "It is still a draft, which only the repository's writers can see.";
  if (!passes(outcome)) return `${state} Do not publish it before this job has passed.`;
  if (release.awaits) return `${state} It lacks ${release.awaits}; the last shard publishes it.`;
  return `${state} Publish it on its page, or set \`publish-release: true\`.`;
}
