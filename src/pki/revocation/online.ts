// Asks the OCSP and CRL addresses in a certificate, and fails closed.
import { randomBytes } from 'node:crypto';
import { clauseOf, failure, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { covers, entryFor, isCrlFrom, namesIssuerOf, readCrl } from './crl.ts';
import { octets, TAG } from '../encoding/der.ts';
import { urisOf } from '../certificates/extensions.ts';
import { exchange, HttpError, httpUrl } from '../../network/http.ts';
import { isAcceptable, keyStrength } from '../certificates/keys.ts';
import { answerFor, MAX_OCSP_BYTES, ocspRequest, readOcspResponse, responderOf } from './ocsp.ts';
import { hashStrength, type Signed } from '../encoding/signed.ts';
import { revocationProblem, staleness, type Period, type Revocation } from './status.ts';
import { named } from '../certificates/usage.ts';

const MAX_ADDRESSES = 3;
const OCSP_LIMITS = { timeoutMs: 10_000, maxBytes: MAX_OCSP_BYTES };
const CRL_LIMITS = { timeoutMs: 30_000, maxBytes: 16 * 2 ** 20 };

/** How long a statement with no nextUpdate counts as current. */
const UNDATED_LIFE_MS = 60 * 60_000;

/** Long enough for a batch, short enough for a process that stays up. */
const KEEP_MS = { answer: 5 * 60_000, failure: 30_000 };

export interface OnlineRules {
  at: Date;
  allowLegacy: boolean;
  /** Whether a current --crl covers the certificate. That serves only if it names no address. */
  clearedByCrl: boolean;
}

interface Answer {
  revocation: Revocation | undefined;
  asOf: Date;
}

type Ask = (
  url: URL,
  certificate: Certificate,
  issuer: Certificate,
  allowLegacy: boolean,
) => Promise<Answer>;

const downloads = new Map<string, Promise<unknown>>();

/** Keeps what was fetched, never a verdict: each use checks it afresh. */
function cached<T>(key: string, fetch: () => Promise<T>): Promise<T> {
  const known = downloads.get(key) as Promise<T> | undefined;
  if (known) return known;
  const download = fetch();
  const forgetAfter = (ms: number) => () => setTimeout(() => downloads.delete(key), ms).unref();
  download.then(forgetAfter(KEEP_MS.answer), forgetAfter(KEEP_MS.failure));
  downloads.set(key, download);
  return download;
}

function requireCurrent({ thisUpdate, nextUpdate }: Period): void {
  const end = nextUpdate ?? new Date(thisUpdate.getTime() + UNDATED_LIFE_MS);
  const stale = staleness({ thisUpdate, nextUpdate: end }, new Date());
  if (stale) throw new Error(stale);
}

function requireStrong(signatures: Signed[], signer: Certificate, allowLegacy: boolean): void {
  const strengths = [
    keyStrength(signer.publicKey),
    ...signatures.map(({ scheme }) => hashStrength(scheme?.hash)),
  ];
  if (strengths.every((strength) => isAcceptable(strength, allowLegacy))) return;
  throw new Error(
    `its signature is too weak${strengths.includes('forbidden') ? '' : ' without --allow-legacy'}`,
  );
}

const askResponder: Ask = async (url, certificate, issuer, allowLegacy) => {
  const response = await cached(
    `${url.href} ${certificate.fingerprint} ${issuer.fingerprint}`,
    async () => {
      const nonce = randomBytes(16);
      const body = {
        type: 'application/ocsp-request',
        bytes: ocspRequest(certificate, issuer, nonce),
      };
      const reply = readOcspResponse(await exchange(url, { ...OCSP_LIMITS, body }));
      // RFC 5019 4: a responder that signs ahead of time sends no nonce, and its dates must do.
      if (reply.nonce && !reply.nonce.equals(octets(nonce).der))
        throw new Error('it answers another request');
      return reply;
    },
  );
  const responder = responderOf(response, issuer, new Date());
  if (!responder)
    throw new Error('it is signed by neither the issuer nor a responder of the issuer');
  const answer = answerFor(response, certificate, issuer);
  if (!answer || answer.status === 'unknown') throw new Error('it does not know the certificate');
  const revocation = answer.status === 'good' ? undefined : answer.status;
  if (!revocation) {
    requireCurrent(answer);
    requireStrong(
      [response.signed, ...(responder === issuer ? [] : [responder.fields.signed])],
      responder,
      allowLegacy,
    );
  }
  return { revocation, asOf: answer.thisUpdate };
};

/** RFC 5280 4.2.1.13 asks for DER, but private CAs often publish PEM. */
function crlBytes(download: Buffer): Buffer {
  const pem =
    download[0] === TAG.sequence
      ? undefined
      : /-----BEGIN X509 CRL-----([^-]*)/.exec(download.toString())?.[1];
  return pem ? Buffer.from(pem, 'base64') : download;
}

const askCrl: Ask = async (url, certificate, issuer, allowLegacy) => {
  const crl = await cached(url.href, async () =>
    readCrl(crlBytes(await exchange(url, CRL_LIMITS))),
  );
  if (!namesIssuerOf(crl, certificate) || !isCrlFrom(crl, issuer))
    throw new Error('it is not signed by the issuer');
  const revocation = entryFor(crl, certificate);
  if (!revocation) {
    if (crl.defect) throw new Error(crl.defect);
    if (!covers(crl, certificate)) throw new Error('it is for other certificates');
    requireCurrent(crl);
    requireStrong([crl.signed], issuer, allowLegacy);
  }
  return { revocation, asOf: crl.thisUpdate };
};

function problemsOf(
  certificate: Certificate,
  { revocation, asOf }: Answer,
  at: Date,
  source: string,
): Problem[] {
  if (revocation) return [revocationProblem(certificate, revocation, at, source)];
  if (asOf <= certificate.notAfter) return [];
  // RFC 5280 3.3.
  const message = `${source} does not list ${named(certificate)} as revoked, but a CA may forget a certificate once it expires. To be sure, also pass a --crl from before then.`;
  return [warning('revocation-unknown', message)];
}

function unknown(certificate: Certificate, reason: string, remedy: string): Problem {
  return failure(
    'revocation-unknown',
    `Whether ${named(certificate)} is revoked is unknown: ${reason}. ${remedy}.`,
  );
}

/** Tries OCSP, then CRLs, until one gives a sound answer. */
export async function checkOnline(
  certificate: Certificate,
  issuer: Certificate | undefined,
  rules: OnlineRules,
): Promise<Problem[]> {
  const addresses = (
    texts: string[],
    kind: string,
    ask: Ask,
  ): { url: URL; source: string; ask: Ask }[] =>
    texts
      .flatMap((text) => httpUrl(text) ?? [])
      .slice(0, MAX_ADDRESSES)
      .map((url) => ({ url, source: `${kind} ${url.origin}`, ask }));
  const { ocspUrls, crlPoints } = certificate.fields;
  const sources = [
    ...addresses(ocspUrls, 'OCSP from', askResponder),
    ...addresses(urisOf(crlPoints), 'a CRL from', askCrl),
  ];
  if (sources.length === 0 || !issuer) {
    if (rules.clearedByCrl) return [];
    const reason = issuer
      ? 'it names no HTTP address for OCSP or CRLs'
      : "its issuer's certificate is not at hand";
    return [unknown(certificate, reason, "Pass the issuer's current CRL with --crl")];
  }
  const faults: string[] = [];
  let unreachable = false;
  for (const { url, source, ask } of sources) {
    try {
      return problemsOf(
        certificate,
        await ask(url, certificate, issuer, rules.allowLegacy),
        rules.at,
        source,
      );
    } catch (error) {
      unreachable ||= error instanceof HttpError;
      faults.push(`${source} failed (${clauseOf(error)})`);
    }
  }
  const problem = unknown(
    certificate,
    faults.join('; '),
    'Try again later, or use --revocation offline with a --crl',
  );
  return [unreachable ? { ...problem, service: true } : problem];
}
