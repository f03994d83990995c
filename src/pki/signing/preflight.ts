// Checks on the signer's own chain, before anything is signed.
import { isoSeconds } from '../../core/clock.ts';
import { asWarning, failure, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { describeKey, isAcceptable, keyStrength } from '../certificates/keys.ts';
import { checkSigningUsage, checkValidity, named } from '../certificates/usage.ts';

export { allowsPurpose } from '../certificates/usage.ts';

const NOTICE_MS = 30 * 86_400_000;

function checkKey(leaf: Certificate, allowLegacy: boolean): Problem[] {
  const strength = keyStrength(leaf.publicKey);
  if (isAcceptable(strength, allowLegacy)) return [];
  const way = strength === 'legacy' ? ', or pass --allow-legacy if the key cannot change' : '';
  const message = `The key of ${named(leaf)} is ${describeKey(leaf.publicKey)}, which is too weak. Use RSA of 2048 bits or more, or ECDSA P-256${way}.`;
  return [failure('weak-signing-key', message)];
}

function checkExpiresSoon(certificate: Certificate, now: Date): Problem[] {
  const left = certificate.notAfter.getTime() - now.getTime();
  if (left < 0 || left > NOTICE_MS) return [];
  const message = `The certificate ${named(certificate)} expires on ${isoSeconds(certificate.notAfter)}. Renew it, and sign with --timestamp so that packages outlive it.`;
  return [warning('certificate-expires-soon', message)];
}

/** A chain may stop below its root, which verifiers already have. Only a lone leaf is known to lack something. */
function checkComplete(leaf: Certificate, issuers: readonly Certificate[]): Problem[] {
  if (issuers.length > 0 || leaf.selfSigned) return [];
  const message = `The chain of ${named(leaf)} lacks its issuer "${leaf.issuer}". Unless that is the verifier's own anchor, the signature will be refused: add the issuer's certificate to --cert.`;
  return [warning('incomplete-chain', message)];
}

/** `chain` is the result of `orderChain`. An issuer out of date is a warning, as a verifier may hold a renewed copy. */
export function checkSigningChain(
  chain: readonly Certificate[],
  { allowLegacy, now = new Date() }: { allowLegacy: boolean; now?: Date },
): Problem[] {
  const [leaf, ...issuers] = chain;
  if (!leaf) return [];
  return [
    ...checkValidity(leaf, now, 'Renew it; `packseal key csr` makes a request for the same key.'),
    ...checkSigningUsage(leaf),
    ...checkKey(leaf, allowLegacy),
    ...issuers
      .flatMap((issuer) => checkValidity(issuer, now, 'Put its current certificate in --cert.'))
      .map(asWarning),
    ...chain.flatMap((certificate) => checkExpiresSoon(certificate, now)),
    ...checkComplete(leaf, issuers),
  ];
}
