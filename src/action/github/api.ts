import { setTimeout as sleep } from 'node:timers/promises';
import type { getOctokit } from '@actions/github';
import { usage } from '../../core/errors.ts';
import type { Access } from '../inputs/request.ts';
import { log } from '../results/log.ts';
import { variable } from '../runner.ts';
import {
  explain,
  isHttpFailure,
  isRateLimit,
  reasonOf,
  type HttpFailure,
  type Purpose,
} from './failures.ts';

export type Octokit = ReturnType<typeof getOctokit>;

const ATTEMPTS = 5;
/** All waiting for rate limits in one step, in seconds. */
let patience = 600;

/** Seconds until the next attempt, as GitHub's documentation prescribes them. Undefined when none is worthwhile. */
function delayAfter(error: HttpFailure, attempt: number): number | undefined {
  if (attempt >= ATTEMPTS) return undefined;
  const headers = error.response?.headers ?? {};
  const asked = Number(headers['retry-after']);
  if (!isRateLimit(error)) {
    if (error.status < 500 && error.status !== 408) return undefined;
    return asked <= 60 ? asked : 2 ** (attempt - 2);
  }
  const reset =
    headers['x-ratelimit-remaining'] === '0' ? Number(headers['x-ratelimit-reset']) : NaN;
  const untilReset = Math.max(1, Math.ceil(reset - Date.now() / 1000));
  const delay = [asked, untilReset].find(Number.isFinite) ?? 60 * 2 ** (attempt - 1);
  if (delay > patience) return undefined;
  patience -= delay;
  return delay;
}

/** One repository's REST API. */
export class Api {
  readonly name: string;
  readonly repo: { owner: string; repo: string };
  readonly #octokit: Octokit;

  private constructor(octokit: Octokit, name: string) {
    const [owner = '', repo = ''] = name.split('/');
    this.name = name;
    this.repo = { owner, repo };
    this.#octokit = octokit;
  }

  static async open({ repository, token }: Access): Promise<Api> {
    const baseUrl = variable('GITHUB_API_URL');
    if (!token)
      throw usage(
        "The input token is empty. Leave it out to use the workflow's, or set its secret.",
      );
    // The HTTP client would quote it in its complaint.
    if (/[^\x21-\x7e]/.test(token))
      throw usage(
        'A token has a space, a line break or another stray character in it. Set its secret again.',
      );
    if (!repository || !baseUrl) {
      throw usage(
        'GITHUB_REPOSITORY or GITHUB_API_URL is not set. Run this step on a GitHub Actions runner.',
      );
    }
    const { getOctokit } = await import('@actions/github');
    return new Api(
      getOctokit(token, { baseUrl: baseUrl.replace(/\/+$/, ''), userAgent: 'packseal' }),
      repository,
    );
  }

  /**
   * Runs `action` again after a server error, a broken connection or a rate limit, so it must be safe to repeat.
   * Octokit's retry plugin cannot serve: it would send a spent stream, and knows no rate limits.
   */
  async call<T>(
    purpose: Purpose,
    action: (octokit: Octokit, isRepeat: boolean) => Promise<T>,
  ): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await action(this.#octokit, attempt > 1);
      } catch (error) {
        if (!isHttpFailure(error)) throw error;
        const delay = delayAfter(error, attempt);
        if (delay === undefined) throw explain(error, purpose, this.name);
        log(`Could not ${purpose.doing} (${reasonOf(error)}). Trying again in ${delay} s.`);
        await sleep(delay * 1000);
      }
    }
  }
}
