// Path validation (RFC 5280 6.1), once names and signatures are known to link. The anchor's own constraints apply (RFC 5937).
import { failure } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { KEY_USAGE } from '../certificates/extensions.ts';
import { describeKey, isAcceptable, keyStrength, type Strength } from '../certificates/keys.ts';
import { satisfiesNameConstraints } from './name-constraints.ts';
import { satisfiesPolicies } from './policies.ts';
import { hashStrength } from '../encoding/signed.ts';
import {
  allowsPurpose,
  allowsUsage,
  checkSigningUsage,
  checkValidity,
  named,
  permitsPurpose,
  type Purpose,
} from '../certificates/usage.ts';

export interface PathRules {
  at: Date;
  /** Demanded of the signer, and of each CA that limits its purposes. */
  purpose?: Purpose;
  allowLegacy: boolean;
}

const REISSUE = 'The package needs a signature under a certificate that was properly issued.';
const IF_EXPIRED =
  'Have the package signed again. If it has a timestamp, add --trust-timestamp; to judge it at an earlier time, add --at.';

// 6.1.4 (k) and (n). A version 1 root has no extensions in which to say that it is a CA.
function checkMayIssue(issuer: Certificate, child: Certificate, isAnchor: boolean): Problem[] {
  const isCa = issuer.fields.version === 3 ? issuer.isCa : isAnchor && issuer.selfIssued;
  if (isCa && allowsUsage(issuer, KEY_USAGE.keyCertSign)) return [];
  const reason = isCa ? 'its key usage does not allow that' : 'it is not a CA';
  return [
    failure('issuer-not-ca', `${named(issuer)} issued ${named(child)}, but ${reason}. ${REISSUE}`),
  ];
}

// 6.1.4 (l) and (m).
function checkPathLength(issuer: Certificate, below: Certificate[]): Problem[] {
  const { pathLength = Infinity } = issuer.fields;
  const length = below.slice(1).filter((certificate) => !certificate.selfIssued).length;
  if (length <= pathLength) return [];
  return [
    failure(
      'chain-constraint',
      `${named(issuer)} allows ${pathLength} CAs below it, and the chain has ${length}. ${REISSUE}`,
    ),
  ];
}

// 6.1.3 (b) and (c).
function checkNames(issuer: Certificate, below: Certificate[]): Problem[] {
  return below
    .filter(
      (certificate, index) =>
        (index === 0 || !certificate.selfIssued) && !satisfiesNameConstraints(certificate, issuer),
    )
    .map((certificate) =>
      failure(
        'chain-constraint',
        `${named(certificate)} has a name outside the name constraints of ${named(issuer)}. ${REISSUE}`,
      ),
    );
}

function checkPolicies(path: Certificate[]): Problem[] {
  if (satisfiesPolicies(path)) return [];
  return [
    failure(
      'chain-constraint',
      `A CA in the chain demands a certificate policy that the chain does not keep to. ${REISSUE}`,
    ),
  ];
}

// 6.1.4 (o) and 6.1.5 (f).
function checkCriticalExtensions(certificate: Certificate): Problem[] {
  return certificate.fields.unknownCritical.map((id) =>
    failure(
      'unknown-critical-extension',
      `${named(certificate)} has the critical extension ${id}, which packseal cannot honour. Ask its CA for a certificate without it.`,
    ),
  );
}

function checkPurpose(
  certificate: Certificate,
  isSigner: boolean,
  purpose: Purpose | undefined,
): Problem[] {
  if (!purpose || (isSigner ? allowsPurpose : permitsPurpose)(certificate, purpose)) return [];
  const message = `The extended key usage of ${named(certificate)} is not that of a ${purpose} ${isSigner ? 'certificate' : 'CA'}. Sign with a certificate issued for that purpose.`;
  return [failure('certificate-wrong-purpose', message)];
}

/** `finding` is a sentence without its full stop. */
export function checkStrength(
  strength: Strength,
  allowLegacy: boolean,
  finding: string,
): Problem[] {
  if (isAcceptable(strength, allowLegacy)) return [];
  const remedy =
    strength === 'legacy'
      ? 'Pass --allow-legacy to accept it'
      : 'It is never accepted, and must be replaced';
  return [failure('weak-chain', `${finding}, which is too weak. ${remedy}.`)];
}

function checkLinkStrength(
  issuer: Certificate,
  child: Certificate,
  allowLegacy: boolean,
): Problem[] {
  const hash = child.fields.signed.scheme?.hash;
  const key = issuer.publicKey;
  return [
    ...checkStrength(
      hashStrength(hash),
      allowLegacy,
      `${named(child)} is signed with ${String(hash).toUpperCase()}`,
    ),
    ...checkStrength(
      keyStrength(key),
      allowLegacy,
      `The key of ${named(issuer)} is ${describeKey(key)}`,
    ),
  ];
}

/** Everything wrong with a path from the signer to an anchor, revocation aside. */
export function checkPath(path: Certificate[], { at, purpose, allowLegacy }: PathRules): Problem[] {
  const problems = path.flatMap((certificate, index) => {
    const [below, child] = [path.slice(0, index), path[index - 1]];
    return [
      ...checkValidity(certificate, at, IF_EXPIRED),
      ...checkCriticalExtensions(certificate),
      ...checkPurpose(certificate, !child, purpose),
      ...(child
        ? [
            ...checkMayIssue(certificate, child, index === path.length - 1),
            ...checkPathLength(certificate, below),
            ...checkNames(certificate, below),
            ...checkLinkStrength(certificate, child, allowLegacy),
          ]
        : checkSigningUsage(certificate)),
    ];
  });
  return [...problems, ...checkPolicies(path)];
}
