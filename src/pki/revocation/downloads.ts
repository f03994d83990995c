// Fetches OCSP responses and CRLs, and keeps them for a while. It keeps what was fetched and never
// a verdict, so each use checks it afresh.
import { randomBytes } from 'node:crypto';
import { type Exchange, exchange, HttpError, TooManyRequests } from '../../network/http.ts';
import { retry } from '../../network/retry.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { unwrap } from '../encoding/armor.ts';
import { type Crl, MAX_CRL_BYTES, readCrl } from './crl.ts';
import {
  encodeNonce,
  MAX_OCSP_BYTES,
  ocspRequest,
  type OcspResponse,
  readOcspResponse,
} from './ocsp.ts';

const OCSP_LIMITS = { timeoutMs: 10_000, maxBytes: MAX_OCSP_BYTES };
const CRL_LIMITS = { timeoutMs: 120_000, maxBytes: MAX_CRL_BYTES };
const BACKOFF = { attempts: 3, firstPauseMs: 400 };

/** Long enough for a batch, and short enough for a process that stays up. */
const KEEP_MS = { answer: 5 * 60_000, failure: 30_000 };

const downloads = new Map<string, Promise<unknown>>();

function cached<T>(key: string, fetch: () => Promise<T>): Promise<T> {
  const known = downloads.get(key) as Promise<T> | undefined;
  if (known) return known;
  const forgetAfter = (ms: number): void => {
    setTimeout(() => downloads.delete(key), ms).unref();
  };
  const download = fetch();
  download.then(
    () => forgetAfter(KEEP_MS.answer),
    () => forgetAfter(KEEP_MS.failure),
  );
  downloads.set(key, download);
  return download;
}

/** Tries again after a failure that may pass. No try starts after the first one's time is up. */
function download(url: URL, request: Exchange): Promise<Buffer> {
  const deadline = Date.now() + request.timeoutMs;
  return retry(() => exchange(url, request), {
    ...BACKOFF,
    again(error) {
      if (!(error instanceof HttpError) || !error.transient) return undefined;
      const afterMs = error instanceof TooManyRequests ? error.afterMs : undefined;
      const nextTry = Date.now() + (afterMs ?? BACKOFF.firstPauseMs);
      return nextTry < deadline ? { afterMs } : undefined;
    },
  });
}

export function fetchOcspResponse(
  url: URL,
  certificate: Certificate,
  issuer: Certificate,
): Promise<OcspResponse> {
  return cached(`${url.href} ${certificate.fingerprint} ${issuer.fingerprint}`, async () => {
    const nonce = encodeNonce(randomBytes(16));
    const bytes = ocspRequest(certificate, issuer, nonce);
    const body = { type: 'application/ocsp-request', bytes };
    const response = readOcspResponse(await download(url, { ...OCSP_LIMITS, body }));
    // RFC 5019 4: a responder that signs ahead of time sends no nonce, and its dates must do.
    if (response.nonce?.equals(nonce) === false) throw new Error('it answers another request');
    return response;
  });
}

/** RFC 5280 4.2.1.13 asks for DER, but private CAs often publish PEM. */
export function fetchCrl(url: URL): Promise<Crl> {
  return cached(url.href, async () => {
    const [content] = unwrap(await download(url, CRL_LIMITS));
    if (content?.kind !== 'asn1') throw new Error('its answer is not a CRL');
    return readCrl(content.ber);
  });
}
