// The one retry loop, for key stores, timestamp servers and GitHub.
import { setTimeout as sleep } from 'node:timers/promises';
import pRetry from 'p-retry';
import { notify } from './notices.ts';

export interface Backoff {
  /** The most times that the work is run, the first included. It may be Infinity. */
  attempts: number;
  /** The first pause lasts from half of this to all of it, at random. Each later one doubles. */
  firstPauseMs: number;
  /** Where the doubling stops. */
  longestPauseMs?: number;
}

/** The decision to try once more. */
export interface Again {
  /** A pause that takes the place of the usual one, such as a server's Retry-After. */
  afterMs?: number | undefined;
  /** Words a notice for the user, who otherwise hears nothing of the pause. */
  notice?: (seconds: number) => string;
}

export interface RetryPolicy extends Backoff {
  /** Decides about a failure, unless it was the last attempt's. Undefined gives up. */
  again(error: Error, attempt: number): Again | undefined;
}

/**
 * Runs `work` until it succeeds, and throws its last error once the policy gives up. Attempts are
 * counted from 1. A TypeError that is not about the network is a bug, and is never tried again.
 */
export function retry<T>(work: (attempt: number) => Promise<T>, policy: RetryPolicy): Promise<T> {
  let decision: Again | undefined;
  return pRetry(work, {
    retries: policy.attempts - 1,
    minTimeout: policy.firstPauseMs / 2,
    maxTimeout: policy.longestPauseMs,
    randomize: true,
    // p-retry asks this first, and makes no pause of its own if the answer is no.
    shouldConsumeRetry({ error, attemptNumber }) {
      const isLast = attemptNumber >= policy.attempts;
      decision = isLast ? undefined : policy.again(error, attemptNumber);
      return decision?.afterMs === undefined;
    },
    async shouldRetry({ retryDelay }) {
      if (!decision) return false;
      const { afterMs, notice } = decision;
      if (notice) notify(notice(Math.ceil((afterMs ?? retryDelay) / 1000)));
      if (afterMs) await sleep(afterMs);
      return true;
    },
  });
}

class NotYet extends Error {}

/**
 * Runs `work` until it has a result, for what is not ready yet and is no failure. The result is
 * undefined if no attempt had one. An error ends it at once.
 */
export async function poll<T>(
  work: (attempt: number) => Promise<T | undefined>,
  backoff: Backoff,
): Promise<T | undefined> {
  async function insist(attempt: number): Promise<T> {
    const result = await work(attempt);
    if (result === undefined) throw new NotYet();
    return result;
  }
  const again = (error: Error): Again | undefined => (error instanceof NotYet ? {} : undefined);
  try {
    return await retry(insist, { ...backoff, again });
  } catch (error) {
    if (error instanceof NotYet) return undefined;
    throw error;
  }
}

/** Reads a Retry-After header, which is seconds or a date. Undefined if it is absent or neither. */
export function retryAfterMs(header: string | number | null | undefined): number | undefined {
  const text = String(header ?? '').trim();
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  const date = text.endsWith('GMT') ? Date.parse(text) : NaN;
  return Number.isNaN(date) ? undefined : Math.max(0, date - Date.now());
}
