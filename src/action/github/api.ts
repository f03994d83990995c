// `@actions/github` wraps the same client, but reads the proxy settings and the event while it
// loads, where a bad one would crash even a step that never calls GitHub.
import { Octokit as Core } from '@octokit/core';
import { paginateRest } from '@octokit/plugin-paginate-rest';
import { restEndpointMethods } from '@octokit/plugin-rest-endpoint-methods';
import { usage } from '../../core/errors.ts';
import { retry, retryAfterMs, type Again } from '../../network/retry.ts';
import { variable } from '../runner.ts';
import {
  explain,
  isHttpFailure,
  isRateLimit,
  isTransient,
  reasonOf,
  type Caller,
  type HttpFailure,
  type Purpose,
} from './failures.ts';
import { checkProxySetting, fetchFromGitHub } from './transport.ts';

const Client = Core.plugin(restEndpointMethods, paginateRest);
export type Octokit = InstanceType<typeof Client>;

/** A repository on GitHub, and the token to use there. */
export interface Access {
  repository: string | undefined;
  token: string | undefined;
}

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const BACKOFF = { attempts: 5, firstPauseMs: SECOND / 2 };
const PERSONAL_TOKEN = /^(gh[pou]_|github_pat_)/;

/** What is left of the time that one step may spend on waiting for rate limits. */
let patienceMs = 10 * MINUTE;

/** How long a rate limit lasts, by the rules of GitHub's documentation. */
function rateLimitMs({ response }: HttpFailure, attempt: number): number {
  const headers = response?.headers ?? {};
  const asked = retryAfterMs(headers['retry-after']);
  if (asked !== undefined) return asked;
  const untilReset = Number(headers['x-ratelimit-reset']) * SECOND - Date.now();
  const isUsedUp = headers['x-ratelimit-remaining'] === '0' && Number.isFinite(untilReset);
  return isUsedUp ? Math.max(SECOND, untilReset) : MINUTE * 2 ** (attempt - 1);
}

/** The pause before the next attempt, or undefined when none is worthwhile. */
function pauseAfter(error: HttpFailure, attempt: number): Again | undefined {
  if (isRateLimit(error)) {
    const afterMs = rateLimitMs(error, attempt);
    if (afterMs > patienceMs) return undefined;
    patienceMs -= afterMs;
    return { afterMs };
  }
  if (!isTransient(error)) return undefined;
  const asked = retryAfterMs(error.response?.headers['retry-after']);
  return asked !== undefined && asked <= MINUTE ? { afterMs: asked } : {};
}

function checkedToken(token: string | undefined): string {
  if (!token) {
    throw usage("The input token is empty. Leave it out to use the workflow's, or set its secret.");
  }
  // The HTTP client would quote such a token in its complaint.
  if (/[^\x21-\x7e]/.test(token)) {
    throw usage(
      'A token has a space, a line break or another stray character in it. Set its secret again.',
    );
  }
  return token;
}

/** One repository's REST API. */
export class Api {
  /** As `OWNER/NAME`. */
  readonly name: string;
  /** As the parameters of a request. */
  readonly repo: { owner: string; repo: string };
  readonly #caller: Caller;
  readonly #octokit: Octokit;

  constructor(access: Access) {
    const token = checkedToken(access.token);
    const baseUrl = variable('GITHUB_API_URL')?.replace(/\/+$/, '');
    if (!access.repository || !baseUrl) {
      throw usage(
        'GITHUB_REPOSITORY or GITHUB_API_URL is not set. Run this step on a GitHub Actions runner.',
      );
    }
    checkProxySetting(baseUrl);
    const [owner = '', repo = ''] = access.repository.split('/');
    this.name = access.repository;
    this.repo = { owner, repo };
    this.#caller = { repository: this.name, hasPersonalToken: PERSONAL_TOKEN.test(token) };
    const request = { fetch: fetchFromGitHub };
    this.#octokit = new Client({ auth: token, baseUrl, userAgent: 'packseal', request });
  }

  /**
   * Runs `action`, and again after a server error, a broken connection or a rate limit, so it must
   * be safe to repeat. Octokit's retry plugin cannot serve: it would send a spent stream.
   */
  async call<T>(
    purpose: Purpose,
    action: (octokit: Octokit, isRepeat: boolean) => Promise<T>,
  ): Promise<T> {
    function again(error: Error, attempt: number): Again | undefined {
      if (!isHttpFailure(error)) return undefined;
      const pause = pauseAfter(error, attempt);
      const notice = (seconds: number): string =>
        `Could not ${purpose.doing} (${reasonOf(error)}). Trying again in ${seconds} s.`;
      return pause && { ...pause, notice };
    }
    try {
      return await retry((attempt) => action(this.#octokit, attempt > 1), { ...BACKOFF, again });
    } catch (error) {
      throw isHttpFailure(error) ? explain(error, purpose, this.#caller) : error;
    }
  }
}

/** The API of the repository that the workflow belongs to, wherever the step publishes. */
export function ownApi({ token }: Access): Api {
  return new Api({ repository: variable('GITHUB_REPOSITORY'), token });
}
