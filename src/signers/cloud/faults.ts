// The failures that all remote key stores have in common.
import { PacksealError, ServiceError } from '../../core/errors.ts';
import { Throttled } from '../../network/pace.ts';
import { retryAfterMs } from '../../network/retry.ts';
import type { Answer } from '../../network/send.ts';
import { callTimeout } from '../timeout.ts';

const UNTRUSTED_SERVER = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/;
const BROKEN_CONNECTION = new RegExp(
  String.raw`^(E(CONN|HOST|NET|AI_|ADDR)\w+|EPIPE|EPROTO|ETIMEDOUT|ENOTFOUND|` +
    String.raw`ERR_STREAM_PREMATURE_CLOSE|PROXY_STATUS_\d+)$`,
);

export const requestTimeout = (): number => callTimeout(10);

/** A fault that may be gone on the next try. Its message goes on from the service's name. */
export class PassingFault extends Error {
  readonly remedy: string;

  constructor(message: string, remedy = 'Run again later') {
    super(message);
    this.remedy = remedy;
  }
}

export function silence(timeout: number): PassingFault {
  const remedy = 'Check the network and HTTPS_PROXY, or raise PACKSEAL_KEY_TIMEOUT';
  return new PassingFault(`did not answer within ${timeout / 1000} s`, remedy);
}

/** The fault for a status that says nothing about the request itself. Undefined for any other. */
export function statusFault({ status, headers }: Answer, said: string): Error | undefined {
  const afterMs = retryAfterMs(headers['retry-after']);
  if (status === 429 || (status === 503 && afterMs !== undefined)) {
    return new Throttled(said, afterMs);
  }
  return status >= 500 || status === 408 ? new PassingFault(`failed (${said})`) : undefined;
}

export function proxyRefused(service: string, code: string): ServiceError {
  const remedy = 'Check HTTPS_PROXY or HTTP_PROXY, and its credentials';
  const message = `Cannot connect to ${service} (${code}). ${remedy}.`;
  return new ServiceError('key-store-unavailable', message);
}

/**
 * A failure below HTTP, or one that is worded already, wherever an SDK has wrapped it. Undefined
 * for any other. `trustRemedy` is the advice for a server whose certificate is not trusted.
 */
export function networkFault(
  service: string,
  error: unknown,
  trustRemedy = 'If a proxy inspects TLS, name its CA in NODE_EXTRA_CA_CERTS',
): Error | undefined {
  if (!(error instanceof Error)) return undefined;
  if ([PacksealError, PassingFault, Throttled].some((kind) => error instanceof kind)) return error;
  const code = String((error as { code?: unknown }).code);
  if (code.startsWith('PROXY_STATUS_4')) return proxyRefused(service, code);
  if (UNTRUSTED_SERVER.test(code)) {
    const message = `Cannot connect to ${service} (${code}). ${trustRemedy}.`;
    return new ServiceError('key-store-unavailable', message);
  }
  if (BROKEN_CONNECTION.test(code)) {
    const remedy = 'Check the network, the endpoint and HTTPS_PROXY';
    return new PassingFault(`could not be reached (${code})`, remedy);
  }
  if (/^(Abort|Timeout)Error$/.test(error.name)) return silence(requestTimeout());
  return networkFault(service, error.cause, trustRemedy);
}
