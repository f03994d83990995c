// GitHub's refusals, and a remedy for each that fits its cause.
import { ServiceError } from '../../core/errors.ts';
import { hasReadOnlyToken } from '../event.ts';
import { isOwnRepository } from '../runner.ts';

/** What a call is for, for the message when it fails. */
export interface Purpose {
  /** Completes "Cannot …". */
  doing: string;
  /** The line of `permissions:` that the call needs. */
  permission: 'contents: read' | 'contents: write' | 'pull-requests: read' | 'checks: write';
}

/** Who made a call. */
export interface Caller {
  repository: string;
  /** Whether the token is a person's, which `permissions:` does not reach. */
  hasPersonalToken: boolean;
}

/** Octokit's RequestError. It has no response when the connection failed. */
export interface HttpFailure extends Error {
  status: number;
  response?: { headers: Record<string, string | number | undefined> };
}

/** Refusals with the status 403 that no permission would mend. */
const BEYOND_PERMISSIONS = /archived|read-only|SAML|IP allow list|billing|disabled|workflow/i;

/** With `statuses`, whether it has one of them. */
export function isHttpFailure(error: unknown, ...statuses: number[]): error is HttpFailure {
  if (!(error instanceof Error) || !('status' in error)) return false;
  if (typeof error.status !== 'number') return false;
  return statuses.length === 0 || statuses.includes(error.status);
}

/** For `catch`, where a 404 is an answer. */
export function absent(error: unknown): undefined {
  if (isHttpFailure(error, 404)) return undefined;
  throw error;
}

/** A broken connection counts too, as Octokit gives it the status 500. */
export function isTransient({ status }: HttpFailure): boolean {
  return status >= 500 || status === 408;
}

export function isRateLimit({ status, message, response }: HttpFailure): boolean {
  if (status !== 403) return status === 429;
  const headers = response?.headers ?? {};
  const isUsedUp = headers['x-ratelimit-remaining'] === '0';
  return isUsedUp || 'retry-after' in headers || /rate limit/i.test(message);
}

/** GitHub's own words, without its link. An HTML error page says nothing worth showing. */
export function reasonOf({ status, message, response }: HttpFailure): string {
  const isPage = message.trimStart().startsWith('<');
  const words = (isPage ? '' : message)
    .replace(/ - https?:\S+$/, '')
    .replace(/\s+/g, ' ')
    .replace(/[. ]+$/, '')
    .slice(0, 300);
  return response ? `${status} ${words}`.trim() : words;
}

function remedyForAccess({ permission }: Purpose, caller: Caller): string {
  if (!isOwnRepository(caller.repository)) {
    return (
      `Check the name, and pass a token that has "${permission}" there: "permissions:" only ` +
      "reaches the workflow's own repository. To download from one repository and publish to " +
      'another, set from-repository and from-token.'
    );
  }
  if (caller.hasPersonalToken) {
    return `Give "${permission}" to the token that the step passes, or use the workflow's own.`;
  }
  if (permission.endsWith('write') && hasReadOnlyToken()) {
    return "This pull request's token is read-only. Publish from a push, once it is merged.";
  }
  return `Add "${permission}" under "permissions:" in the workflow.`;
}

export function explain(error: HttpFailure, purpose: Purpose, caller: Caller): ServiceError {
  const cause = `Cannot ${purpose.doing} in ${caller.repository}: ${reasonOf(error)}.`;
  if (isRateLimit(error)) {
    const remedy =
      'The rate limit lasts longer than packseal waits. ' +
      'Run the job again later; it goes on where this run stopped.';
    return new ServiceError('github-rate-limit', `${cause} ${remedy}`);
  }
  if (isTransient(error)) {
    const remedy = error.response
      ? 'Run the job again; it finishes what is left.'
      : "Check the runner's network and proxy, and run the job again; it finishes what is left.";
    return new ServiceError('github-failed', `${cause} ${remedy}`);
  }
  if (error.status === 401) {
    const remedy = 'The token is wrong or has expired. Pass a valid one.';
    return new ServiceError('github-permission', `${cause} ${remedy}`);
  }
  if (isHttpFailure(error, 403, 404) && !BEYOND_PERMISSIONS.test(error.message)) {
    return new ServiceError('github-permission', `${cause} ${remedyForAccess(purpose, caller)}`);
  }
  const remedy = 'This refusal is permanent: change the input or the setting that GitHub names.';
  return new ServiceError('github-refused', `${cause} ${remedy}`);
}
