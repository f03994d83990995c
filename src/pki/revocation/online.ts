// Asks the OCSP and CRL addresses in a certificate, and fails closed.
import { clauseOf, failure, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { HttpError } from '../../network/http.ts';
import { httpUrl } from '../../network/urls.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { ALL_REASONS } from '../certificates/distribution-points.ts';
import { hashStrength, isAcceptable, keyStrength } from '../certificates/keys.ts';
import { urisOf } from '../certificates/names.ts';
import { named } from '../certificates/usage.ts';
import type { Signed } from '../encoding/signed.ts';
import type { Crl } from './crl.ts';
import { reasonsCovered } from './crl-scope.ts';
import { fetchCrl, fetchOcspResponse } from './downloads.ts';
import { answerFor, responderOf } from './ocsp.ts';
import { type Period, type Revocation, revocationProblem, staleness, withEnd } from './status.ts';

/** Of each kind, for one certificate. */
const MAX_ADDRESSES = 3;

export interface OnlineRules {
  at: Date;
  allowLegacy: boolean;
  /** Whether the user's CRLs clear the certificate now. That serves only if it names no address. */
  clearedByCrl: boolean;
}

interface Question {
  certificate: Certificate;
  issuer: Certificate;
  allowLegacy: boolean;
}

type Answer = { revocation: Revocation } | { mayHaveDropped: boolean };

/** Throws a plain error, whose message is a clause, unless it gets a sound answer. */
type Ask = (url: URL, question: Question) => Promise<Answer>;

interface Source {
  url: URL;
  /** Such as `OCSP from http://ocsp.example`. */
  name: string;
  ask: Ask;
}

function requireCurrent(period: Period): void {
  const reason = staleness(withEnd(period), new Date());
  if (reason) throw new Error(reason);
}

function requireStrong(signatures: Signed[], signer: Certificate, allowLegacy: boolean): void {
  const ofHashes = signatures.map(({ scheme }) => hashStrength(scheme?.hash));
  const strengths = [keyStrength(signer.publicKey), ...ofHashes];
  if (strengths.every((strength) => isAcceptable(strength, allowLegacy))) return;
  if (strengths.includes('forbidden')) throw new Error('its signature is too weak');
  throw new Error(`its signature is too weak without ${option('allow-legacy')}`);
}

function requireComplete(crl: Crl, certificate: Certificate): void {
  const { isDelta, unknownCritical } = crl;
  if (isDelta) throw new Error('it is a delta CRL');
  if (unknownCritical) throw new Error(`it has the unknown critical extension ${unknownCritical}`);
  const reasons = reasonsCovered(crl.scope, certificate);
  if (reasons === 0) throw new Error('it is for other certificates');
  if (reasons !== ALL_REASONS) throw new Error('it lists only some reasons for revocation');
}

const askResponder: Ask = async (url, { certificate, issuer, allowLegacy }) => {
  const response = await fetchOcspResponse(url, certificate, issuer);
  const responder = responderOf(response, issuer, new Date());
  if (!responder) {
    throw new Error('it is signed by neither the issuer nor a responder of the issuer');
  }
  const answer = answerFor(response, certificate, issuer);
  if (!answer || answer.status === 'unknown') throw new Error('it does not know the certificate');
  if (answer.status !== 'good') return { revocation: answer.status };

  requireCurrent(answer);
  const delegation = responder === issuer ? [] : [responder.fields.signed];
  requireStrong([response.signed, ...delegation], responder, allowLegacy);
  return { mayHaveDropped: answer.thisUpdate > certificate.notAfter };
};

const askCrl: Ask = async (url, { certificate, issuer, allowLegacy }) => {
  const crl = await fetchCrl(url);
  if (!crl.isSignedBy(issuer)) throw new Error('it is not signed by the issuer');
  const revocation = crl.revocationOf(certificate);
  if (revocation) return { revocation };

  requireComplete(crl, certificate);
  requireCurrent(crl);
  requireStrong([crl.signed], issuer, allowLegacy);
  return { mayHaveDropped: crl.mayHaveDropped(certificate) };
};

function sourcesAt(addresses: string[], kind: string, ask: Ask): Source[] {
  return addresses
    .flatMap((address) => httpUrl(address) ?? [])
    .slice(0, MAX_ADDRESSES)
    .map((url) => ({ url, name: `${kind} from ${url.origin}`, ask }));
}

/** OCSP comes first, because its answers are small and fresh. */
function sourcesOf({ fields }: Certificate): Source[] {
  const crlUrls = urisOf(fields.crlPoints.flatMap(({ names = [] }) => names));
  return [
    ...sourcesAt(fields.ocspUrls, 'OCSP', askResponder),
    ...sourcesAt(crlUrls, 'a CRL', askCrl),
  ];
}

function problemsOf(certificate: Certificate, answer: Answer, at: Date, name: string): Problem[] {
  if ('revocation' in answer) return [revocationProblem(certificate, answer.revocation, at, name)];
  if (!answer.mayHaveDropped) return [];
  const message =
    `${name} does not list ${named(certificate)} as revoked, but a CA may forget a certificate ` +
    `once it expires. To be sure, also pass a ${option('crl')} from before then.`;
  return [warning('revocation-unknown', message)];
}

function unknown(certificate: Certificate, reason: string, remedy: string): Problem {
  const message = `Whether ${named(certificate)} is revoked is unknown: ${reason}. ${remedy}.`;
  return failure('revocation-unknown', message);
}

/** Tries each source in turn, until one gives a sound answer. */
async function askInTurn(sources: Source[], question: Question, at: Date): Promise<Problem[]> {
  const { certificate } = question;
  const faults: string[] = [];
  let isUnreachable = false;
  for (const { url, name, ask } of sources) {
    try {
      return problemsOf(certificate, await ask(url, question), at, name);
    } catch (error) {
      if (error instanceof HttpError) isUnreachable = true;
      faults.push(`${name} failed (${clauseOf(error)})`);
    }
  }
  const offline = option('revocation', 'offline');
  const remedy = `Try again later, or use ${offline} with a ${option('crl')}`;
  const problem = unknown(certificate, faults.join('; '), remedy);
  return [isUnreachable ? { ...problem, service: true } : problem];
}

export async function checkOnline(
  certificate: Certificate,
  issuer: Certificate | undefined,
  { at, allowLegacy, clearedByCrl }: OnlineRules,
): Promise<Problem[]> {
  const sources = sourcesOf(certificate);
  if (issuer && sources.length > 0) {
    return await askInTurn(sources, { certificate, issuer, allowLegacy }, at);
  }
  if (clearedByCrl) return [];
  const reason = issuer
    ? 'it names no HTTP address for OCSP or CRLs'
    : "its issuer's certificate is not at hand";
  return [unknown(certificate, reason, `Pass the issuer's current CRL with ${option('crl')}`)];
}
