// Weighs the three sources of revocation data. Any of them can revoke; no source can undo what another says.
import {
  clauseOf,
  failure,
  hasErrors,
  messageOf,
  PacksealError,
  warning,
  withoutRepeats,
} from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { orderChain } from '../paths/chain.ts';
import { covers, entryFor, isCrlFrom, namesIssuerOf, readCrl, type Crl } from './crl.ts';
import { isAcceptable, keyStrength } from '../certificates/keys.ts';
import { answerFor, readOcspResponse, responderOf, type OcspResponse } from './ocsp.ts';
import { revocationProblem, staleness, type Revocation } from './status.ts';
import type { TrustQuery } from '../paths/trust.ts';
import { named } from '../certificates/usage.ts';

/** Of each kind, in one signature. Leaving the rest out gives no more than deleting them would. */
const MAX_EMBEDDED = { count: 32, bytes: 4 * 2 ** 20 };

interface Link {
  certificate: Certificate;
  /** Unknown only above an anchor. */
  issuer: Certificate | undefined;
}

function readGiven(der: Uint8Array): Crl {
  try {
    return readCrl(der);
  } catch (error) {
    throw new PacksealError(
      'unusable-material',
      `A --crl cannot be read: ${messageOf(error)}. Download it again.`,
    );
  }
}

function readEmbedded<T>(
  list: readonly Uint8Array[],
  read: (der: Uint8Array) => T,
  noun: string,
  problems: Problem[],
): T[] {
  let bytes = 0;
  const reasons = new Set<string>();
  const readable = list.flatMap((der, index) => {
    try {
      bytes += der.length;
      if (index >= MAX_EMBEDDED.count || bytes > MAX_EMBEDDED.bytes)
        throw new Error('the signature holds too much of them');
      return [read(der)];
    } catch (error) {
      reasons.add(clauseOf(error));
      return [];
    }
  });
  problems.push(...[...reasons].map((reason) => ignored(noun, reason)));
  return readable;
}

function ignored(noun: string, reason: string): Problem {
  const message = `An embedded ${noun} is ignored: ${reason}. To check revocation, pass --crl or --revocation online.`;
  return warning('revocation-data-ignored', message);
}

/** Whether key identifiers show that the CRL is from another key with the issuer's name, as after a rollover. */
function isFromOtherKey({ authorityKeyId }: Crl, { fields }: Certificate): boolean {
  return (
    !!authorityKeyId && !!fields.authorityKeyId && !authorityKeyId.equals(fields.authorityKeyId)
  );
}

/** What the user's CRLs say, and if they name this issuer yet cannot clear the certificate, the `doubt`. */
function applyGiven(
  crls: Crl[],
  { certificate, issuer }: Link,
  at: Date,
): { problems: Problem[]; doubt?: Problem; current: boolean } {
  const relevant = crls.filter(
    (crl) =>
      namesIssuerOf(crl, certificate) &&
      (!isFromOtherKey(crl, certificate) || entryFor(crl, certificate)),
  );
  // Above an anchor there may be no key to check with. The user chose the CRL, so it is believed.
  const authentic = relevant.filter((crl) => !issuer || isCrlFrom(crl, issuer));
  const unusable = (reason: string): string =>
    `The --crl of "${certificate.issuer}" cannot clear ${named(certificate)}: ${reason}. Download the issuer's current, complete CRL.`;
  const problems = authentic.flatMap((crl) => {
    const entry = entryFor(crl, certificate);
    return entry ? [revocationProblem(certificate, entry, at, '--crl')] : [];
  });
  if (
    relevant.some(
      (crl) => !authentic.includes(crl) && (authentic.length === 0 || entryFor(crl, certificate)),
    )
  ) {
    problems.push(
      failure(
        'revocation-unknown',
        unusable('it is not signed by that issuer with a key that may sign CRLs'),
      ),
    );
  }
  const covering = authentic.filter((crl) => covers(crl, certificate));
  const faults = covering.map((crl) => crl.defect ?? staleness(crl, at));
  const current = covering.some((crl) => !crl.defect && !staleness(crl, new Date()));
  if (authentic.length === 0 || faults.includes(undefined)) return { problems, current };
  const doubt = faults[0]
    ? failure('revocation-unknown', unusable(faults[0]))
    : warning('revocation-unknown', unusable('it is for other certificates of that issuer'));
  return { problems, doubt, current };
}

/** Anyone can remove or replace embedded data, so it is read for revocations alone, however old they are. */
function applyEmbedded(
  crls: Crl[],
  responses: OcspResponse[],
  { certificate, issuer }: Link,
  at: Date,
): Problem[] {
  if (!issuer) return [];
  const weigh = (noun: string, revocation: Revocation, authentic: boolean): Problem =>
    authentic
      ? revocationProblem(certificate, revocation, at, `an embedded ${noun}`)
      : ignored(noun, `it calls ${named(certificate)} revoked, but the issuer did not sign it`);
  return [
    ...crls.flatMap((crl) => {
      const entry = namesIssuerOf(crl, certificate) && entryFor(crl, certificate);
      return entry ? [weigh('CRL', entry, isCrlFrom(crl, issuer))] : [];
    }),
    ...responses.flatMap((response) => {
      const status = answerFor(response, certificate, issuer)?.status;
      if (typeof status !== 'object') return [];
      return [weigh('OCSP response', status, !!responderOf(response, issuer, response.producedAt))];
    }),
  ];
}

/** The links of a path from the top down, and whether each must be looked up online. */
function linksOf(
  path: Certificate[],
  { anchors, pool }: TrustQuery,
): (Link & { lookUp: boolean })[] {
  // An anchor under another anchor, as in a file that holds a whole chain, falls with any of those above it.
  const top = path.at(-1);
  const extended = top ? [...path.slice(0, -1), ...orderChain(top, anchors)] : [];
  const links = extended.flatMap((certificate, index) => {
    if (index < path.length - 1) return [{ certificate, issuer: path[index + 1], lookUp: true }];
    if (certificate.selfSigned) return [];
    const issued = (candidate: Certificate): boolean =>
      certificate.isIssuedBy(candidate) && isAcceptable(keyStrength(candidate.publicKey), true);
    const above = anchors.find(issued);
    // An anchor is trusted as it stands, unless it names addresses and is the signer itself or lies under another anchor.
    const hasAddress = certificate.fields.ocspUrls.length + certificate.fields.crlPoints.length > 0;
    return [
      {
        certificate,
        issuer: above ?? pool.find(issued),
        lookUp: hasAddress && (index === 0 || !!above),
      },
    ];
  });
  return links.reverse();
}

/** `path` runs from the signer to an anchor. Nothing is asked online below a certificate that has failed. */
export async function checkRevocation(path: Certificate[], query: TrustQuery): Promise<Problem[]> {
  const problems: Problem[] = [];
  const given = query.crls.map(readGiven);
  const crls = readEmbedded(query.embeddedCrls, readCrl, 'CRL', problems);
  const responses = readEmbedded(query.embeddedOcsp, readOcspResponse, 'OCSP response', problems);
  for (const link of linksOf(path, query)) {
    const { problems: listed, doubt, current } = applyGiven(given, link, query.at);
    problems.push(...listed, ...applyEmbedded(crls, responses, link, query.at));
    if (query.online && link.lookUp && !hasErrors(problems)) {
      const { checkOnline } = await import('./online.ts');
      problems.push(
        ...(await checkOnline(link.certificate, link.issuer, { ...query, clearedByCrl: current })),
      );
    } else if (doubt) {
      problems.push(doubt);
    }
  }
  return withoutRepeats(problems);
}
