// How every call to a remote key store is timed, paced and tried again.
import { ServiceError } from '../../core/errors.ts';
import { count } from '../../core/text.ts';
import { paceOf, quotaPatience, Throttled } from '../../network/pace.ts';
import { retry } from '../../network/retry.ts';
import { PassingFault, requestTimeout, silence } from './faults.ts';

const BACKOFF = { attempts: 6, firstPauseMs: 250 };
/** A call is not tried again once its failures have taken this many timeouts' time. */
const MOST_TIMEOUTS = 3;

export interface Service {
  /** It starts a sentence, as `AWS KMS` does. */
  name: string;
  /** What a quota is counted for, such as a region or a vault. */
  quota: string;
  /** Completes "Run again later, or …". */
  quotaRemedy: string;
}

export interface Deadline {
  signal: AbortSignal;
  /** In milliseconds. */
  timeout: number;
}

type Work<T> = (deadline: Deadline) => Promise<T>;

/** This is a race, because fetching credentials heeds no signal. */
async function within<T>(timeout: number, work: Work<T>): Promise<T> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const expired = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      reject(silence(timeout));
      controller.abort();
    }, timeout);
  });
  try {
    return await Promise.race([work({ signal: controller.signal, timeout }), expired]);
  } finally {
    clearTimeout(timer);
  }
}

function overQuota({ name, quotaRemedy }: Service, refusal: Throttled): ServiceError {
  return new ServiceError(
    'key-store-unavailable',
    `${name} throttled the request (${refusal.message}), and its quota allows none within ` +
      `${quotaPatience() / 1000} s. Run again later, raise PACKSEAL_QUOTA_WAIT, or ${quotaRemedy}.`,
  );
}

/**
 * Makes one call. `work` throws Throttled to have the whole batch wait, and a PassingFault to be
 * tried again after a growing pause. Any other error is final.
 */
export async function callService<T>(service: Service, work: Work<T>): Promise<T> {
  const timeout = requestTimeout();
  const pace = paceOf(service.name, service.quota);
  let attempts = 0;
  let firstFailureAt: number | undefined;
  let startedAt = 0;

  function attempt(): Promise<T> {
    attempts += 1;
    return pace.run(() => {
      startedAt = performance.now();
      return within(timeout, work);
    });
  }

  function isWorthAnother(error: Error): boolean {
    firstFailureAt ??= startedAt;
    const spent = performance.now() - firstFailureAt;
    return error instanceof PassingFault && spent < MOST_TIMEOUTS * timeout;
  }

  try {
    const again = (error: Error): object | undefined => (isWorthAnother(error) ? {} : undefined);
    return await retry(attempt, { ...BACKOFF, again });
  } catch (error) {
    if (error instanceof Throttled) throw overQuota(service, error);
    if (!(error instanceof PassingFault)) throw error;
    throw new ServiceError(
      'key-store-unavailable',
      `${service.name} ${error.message}, in ${count(attempts, 'attempt')}. ${error.remedy}.`,
    );
  }
}
