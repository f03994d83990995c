// Path validation (RFC 5280 6.1), once names and signatures are known to link. The anchor's own
// constraints apply too, as RFC 5937 allows.
import { failure } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { KEY_USAGE } from '../certificates/extensions.ts';
import {
  describeKey,
  hashStrength,
  isAcceptable,
  keyStrength,
  type Strength,
} from '../certificates/keys.ts';
import {
  allowsPurpose,
  allowsUsage,
  checkSigningUsage,
  checkValidity,
  named,
  permitsPurpose,
  type Purpose,
} from '../certificates/usage.ts';
import type { Scheme } from '../encoding/signed.ts';
import { satisfiesNameConstraints } from './name-constraints.ts';
import { satisfiesPolicies } from './policies.ts';
import type { PathRules } from './query.ts';

const REISSUE = 'The package needs a signature under a certificate that was properly issued.';

function remedyIfExpired({ hasUntrustedTimestamp }: PathRules): string {
  const again = 'Have the package signed again';
  if (!hasUntrustedTimestamp)
    return `${again}, or judge it at an earlier time with ${option('at')}.`;
  return `${again}, or give the root of its timestamp authority with ${option('trust-timestamp')}.`;
}

function brokenConstraint(finding: string): Problem {
  return failure('chain-constraint', `${finding}. ${REISSUE}`);
}

/** A version 1 root has no extensions in which to say that it is a CA. */
function checkMayIssue(issuer: Certificate, child: Certificate, isAnchor: boolean): Problem[] {
  const isCa = issuer.fields.version === 3 ? issuer.isCa : isAnchor && issuer.selfIssued;
  if (isCa && allowsUsage(issuer, KEY_USAGE.keyCertSign)) return [];
  const reason = isCa ? 'its key usage does not allow that' : 'it is not a CA';
  const message = `${named(issuer)} issued ${named(child)}, but ${reason}. ${REISSUE}`;
  return [failure('issuer-not-ca', message)];
}

/**
 * The CAs in `below` that constraints count. One that only renews its own key is not among them.
 */
function countedAuthorities(below: Certificate[]): Certificate[] {
  return below.slice(1).filter(({ selfIssued }) => !selfIssued);
}

function checkPathLength(issuer: Certificate, below: Certificate[]): Problem[] {
  const { pathLength = Infinity } = issuer.fields;
  const { length } = countedAuthorities(below);
  if (length <= pathLength) return [];
  const limit = `${named(issuer)} allows ${pathLength} CAs below it`;
  return [brokenConstraint(`${limit}, and the chain has ${length}`)];
}

function checkNames(issuer: Certificate, below: Certificate[]): Problem[] {
  const constraints = `the name constraints of ${named(issuer)}`;
  return [...below.slice(0, 1), ...countedAuthorities(below)]
    .filter((certificate) => !satisfiesNameConstraints(certificate, issuer))
    .map((outsider) => brokenConstraint(`${named(outsider)} has a name outside ${constraints}`));
}

function checkPolicies(path: Certificate[]): Problem[] {
  if (satisfiesPolicies(path)) return [];
  const finding = 'A CA in the chain demands a certificate policy that the chain does not keep to';
  return [brokenConstraint(finding)];
}

function checkCriticalExtensions(certificate: Certificate): Problem[] {
  return certificate.fields.unknownCritical.map((id) => {
    const message =
      `${named(certificate)} has the critical extension ${id}, which packseal cannot honour. ` +
      'Ask its CA for a certificate without it.';
    return failure('unknown-critical-extension', message);
  });
}

function checkPurpose(certificate: Certificate, isSigner: boolean, purpose?: Purpose): Problem[] {
  const fits = isSigner ? allowsPurpose : permitsPurpose;
  if (!purpose || fits(certificate, purpose)) return [];
  const kind = isSigner ? 'certificate' : 'CA';
  const message =
    `The extended key usage of ${named(certificate)} is not that of a ${purpose} ${kind}. ` +
    'Sign with a certificate issued for that purpose.';
  return [failure('certificate-wrong-purpose', message)];
}

/** `finding` is a sentence without its full stop. */
function checkStrength(strength: Strength, allowLegacy: boolean, finding: string): Problem[] {
  if (isAcceptable(strength, allowLegacy)) return [];
  const remedy =
    strength === 'legacy'
      ? `Pass ${option('allow-legacy')} to accept it`
      : 'It is never accepted, and must be replaced';
  return [failure('weak-chain', `${finding}, which is too weak. ${remedy}.`)];
}

/** `lead` starts a sentence that the name of the hash ends. */
export function checkHashStrength(
  hash: Scheme['hash'] | undefined,
  allowLegacy: boolean,
  lead: string,
): Problem[] {
  return checkStrength(hashStrength(hash), allowLegacy, `${lead} ${String(hash).toUpperCase()}`);
}

export function checkKeyStrength(certificate: Certificate, allowLegacy: boolean): Problem[] {
  const key = certificate.publicKey;
  const finding = `The key of ${named(certificate)} is ${describeKey(key)}`;
  return checkStrength(keyStrength(key), allowLegacy, finding);
}

/** What the certificate at `index` must be to have issued those below it. */
function checkIssuer(path: Certificate[], index: number, allowLegacy: boolean): Problem[] {
  const issuer = path[index];
  const child = path[index - 1];
  if (!issuer || !child) return [];
  const below = path.slice(0, index);
  const hash = child.fields.signed.scheme?.hash;
  return [
    ...checkMayIssue(issuer, child, index === path.length - 1),
    ...checkPathLength(issuer, below),
    ...checkNames(issuer, below),
    ...checkHashStrength(hash, allowLegacy, `${named(child)} is signed with`),
    ...checkKeyStrength(issuer, allowLegacy),
  ];
}

/** The rules that hold whatever the first certificate's key is used for. */
function checkLinks(path: Certificate[], rules: PathRules): Problem[] {
  const problems = path.flatMap((certificate, index) => [
    ...checkValidity(certificate, rules.at, remedyIfExpired(rules)),
    ...checkCriticalExtensions(certificate),
    ...checkPurpose(certificate, index === 0, rules.purpose),
    ...checkIssuer(path, index, rules.allowLegacy),
  ]);
  return [...problems, ...checkPolicies(path)];
}

/** Everything wrong with a path from the signer to an anchor, revocation aside. */
export function checkPath(path: Certificate[], rules: PathRules): Problem[] {
  return [...checkLinks(path, rules), ...path.slice(0, 1).flatMap(checkSigningUsage)];
}

/**
 * Whether a path is valid for one who signs CRLs on a CA's behalf. Its key usage must say so
 * outright, or any certificate that happens to bear the CRL issuer's name would do.
 */
export function isCrlSignerPath(path: Certificate[], { at, allowLegacy }: PathRules): boolean {
  const [signer] = path;
  if (!signer || ((signer.fields.keyUsage ?? 0) & KEY_USAGE.crlSign) === 0) return false;
  if (!isAcceptable(keyStrength(signer.publicKey), allowLegacy)) return false;
  return checkLinks(path, { at, allowLegacy }).length === 0;
}
