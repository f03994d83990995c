import { setTimeout as sleep } from 'node:timers/promises';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import { count } from '../../core/text.ts';
import { callTimeout } from '../timeout.ts';

const MOST_TRIES = 6;
const FIRST_PAUSE = 250;

export const requestTimeout = (): number => callTimeout(10);

/** A fault that may be gone on the next try. Its message completes "AWS KMS …". */
export class PassingFault extends Error {
  readonly remedy: string;

  constructor(message: string, remedy = 'Run again later') {
    super(message);
    this.remedy = remedy;
  }
}

function silence(timeout: number): PassingFault {
  const remedy = 'Check the network and HTTPS_PROXY, or raise PACKSEAL_KEY_TIMEOUT';
  return new PassingFault(`did not answer within ${timeout / 1000} s`, remedy);
}

export interface Deadline {
  signal: AbortSignal;
  /** In milliseconds. */
  timeout: number;
}

async function within<T>(timeout: number, work: (deadline: Deadline) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  // A race, since fetching credentials heeds no signal.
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

/** Tries again after a PassingFault, with growing and jittered pauses, but starts no try after three timeouts' time. */
export async function withRetries<T>(
  service: string,
  work: (deadline: Deadline) => Promise<T>,
): Promise<T> {
  const timeout = requestTimeout();
  const giveUpAt = performance.now() + 3 * timeout;
  for (let tries = 1; ; tries += 1) {
    try {
      return await within(timeout, work);
    } catch (error) {
      if (!(error instanceof PassingFault)) throw error;
      const pause = FIRST_PAUSE * 2 ** (tries - 1) * (0.5 + Math.random() / 2);
      if (tries === MOST_TRIES || performance.now() + pause > giveUpAt) {
        throw new ServiceError(
          'key-store-unavailable',
          `${service} ${error.message}, in ${count(tries, 'attempt')}. ${error.remedy}.`,
        );
      }
      await sleep(pause);
    }
  }
}

/** A failure below HTTP, wherever the SDK has wrapped it. Undefined for any other. */
export function networkFault(service: string, error: unknown): Error | undefined {
  if (error instanceof PacksealError || error instanceof PassingFault) return error;
  if (!(error instanceof Error)) return undefined;
  const code = String((error as { code?: unknown }).code);
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY|^PROXY_STATUS_4/.test(code)) {
    const remedy = code.startsWith('PROXY')
      ? 'Check HTTPS_PROXY and its credentials'
      : 'If a proxy inspects TLS, name its CA in NODE_EXTRA_CA_CERTS';
    return new ServiceError(
      'key-store-unavailable',
      `Cannot connect to ${service} (${code}). ${remedy}.`,
    );
  }
  if (
    /^(E(CONN|HOST|NET|AI_|ADDR)\w+|EPIPE|EPROTO|ETIMEDOUT|ENOTFOUND|ERR_STREAM_PREMATURE_CLOSE|PROXY_STATUS_\d+)$/.test(
      code,
    )
  ) {
    return new PassingFault(
      `could not be reached (${code})`,
      'Check the network, the endpoint and HTTPS_PROXY',
    );
  }
  if (/^(Abort|Timeout)Error$/.test(error.name)) return silence(requestTimeout());
  return networkFault(service, error.cause);
}
