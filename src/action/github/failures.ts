import { ServiceError } from '../../core/errors.ts';
import { isOwnRepository } from '../runner.ts';

/** What a call is for, for the message when it fails. */
export interface Purpose {
  /** Completes "Cannot …". */
  doing: string;
  /** The line of `permissions:` that the call needs. */
  permission: 'contents: read' | 'contents: write' | 'pull-requests: read' | 'checks: write';
}

/** Octokit's RequestError. It has no response when the connection failed. */
export interface HttpFailure extends Error {
  status: number;
  response?: { headers: Record<string, string | number | undefined> };
}

export function isHttpFailure(error: unknown, ...statuses: number[]): error is HttpFailure {
  if (!(error instanceof Error) || !('status' in error) || typeof error.status !== 'number')
    return false;
  return statuses.length === 0 || statuses.includes(error.status);
}

/** For `catch`: a 404 is an answer. */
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
  return (
    'retry-after' in headers ||
    headers['x-ratelimit-remaining'] === '0' ||
    /rate limit/i.test(message)
  );
}

/** GitHub's own words, without its link. An HTML error page says nothing worth showing. */
export function reasonOf({ status, message, response }: HttpFailure): string {
  const words = message
    .replace(/ - https?:\S+$/, '')
    .replace(/\s+/g, ' ')
    .replace(/^ ?<.*|[. ]+$/, '')
    .slice(0, 300);
  return response ? `${status} ${words}`.trim() : words;
}

function remedyForAccess(status: number, { permission }: Purpose, repository: string): string {
  if (status === 401) return 'The token is wrong or has expired. Pass a valid one.';
  if (isOwnRepository(repository))
    return `Add "${permission}" under "permissions:" in the workflow.`;
  return `Check the name, and pass a token that has "${permission}" there: "permissions:" only reaches the workflow's own repository. To download from one repository and publish to another, set from-repository and from-token.`;
}

export function explain(error: HttpFailure, purpose: Purpose, repository: string): ServiceError {
  const start = `Cannot ${purpose.doing} in ${repository}: ${reasonOf(error)}.`;
  if (isRateLimit(error)) {
    const message = `${start} The rate limit lasts longer than packseal waits. Run the job again later.`;
    return new ServiceError('github-rate-limit', message);
  }
  if ([401, 403, 404].includes(error.status)) {
    return new ServiceError(
      'github-permission',
      `${start} ${remedyForAccess(error.status, purpose, repository)}`,
    );
  }
  return new ServiceError('github-failed', `${start} Run the job again; it finishes what is left.`);
}
