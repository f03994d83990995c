// Checks on the signer's own key and chain, before anything is signed.
import type { KeyObject } from 'node:crypto';
import { isoSeconds } from '../../core/clock.ts';
import { asWarning, failure, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { describeKey, isAcceptable, keyStrength } from '../certificates/keys.ts';
import { checkSigningUsage, checkValidity, named } from '../certificates/usage.ts';

const NOTICE_MS = 30 * 86_400_000;

export interface ChainRules {
  allowLegacy?: boolean | undefined;
  /** Makes the expiry of the key's own certificate a warning. */
  allowExpired?: boolean | undefined;
  /** The advice for a certificate that cannot be renewed in the usual way, if this is one. */
  renewal?: ((certificate: Certificate) => string | undefined) | undefined;
  /** The store renews the key's certificate every few days, so its near end is no news. */
  shortLived?: boolean | undefined;
  /** How messages name the option that gives certificates. */
  certLabel?: string | undefined;
}

/** Refuses a key that is too weak to sign with. `name` starts the sentence that says so. */
export function checkKeyStrength(key: KeyObject, name: string, allowLegacy = false): Problem[] {
  const strength = keyStrength(key);
  if (isAcceptable(strength, allowLegacy)) return [];
  const wayOut = `, or pass ${option('allow-legacy')} if the key cannot change`;
  const message =
    `${name} is ${describeKey(key)}, which is too weak. ` +
    `Use RSA of 2048 bits or more, or ECDSA P-256${strength === 'legacy' ? wayOut : ''}.`;
  return [failure('weak-signing-key', message)];
}

function checkLeafValidity(leaf: Certificate, now: Date, rules: ChainRules): Problem[] {
  const advice = rules.renewal?.(leaf);
  if (rules.allowExpired && now > leaf.notAfter) {
    const consequence = 'A verifier that checks dates will refuse the signature.';
    return checkValidity(leaf, now, advice ?? consequence).map(asWarning);
  }
  const remedy = advice ?? 'Renew it; `packseal key csr` makes a request for the same key.';
  const wayOut = `To sign with it all the same, pass ${option('allow-expired')}.`;
  return checkValidity(leaf, now, `${remedy} ${wayOut}`);
}

/** It advises no timestamp, because only the format knows whether its consumer takes one. */
function checkExpiresSoon(certificate: Certificate, now: Date, rules: ChainRules): Problem[] {
  const left = certificate.notAfter.getTime() - now.getTime();
  if (left < 0 || left > NOTICE_MS) return [];
  const remedy = rules.renewal?.(certificate) ?? 'Renew it before then.';
  const end = isoSeconds(certificate.notAfter);
  const message = `The certificate ${named(certificate)} expires on ${end}. ${remedy}`;
  return [warning('certificate-expires-soon', message)];
}

function incompleteChain(leaf: Certificate, certLabel: string): Problem {
  const message =
    `The chain of ${named(leaf)} lacks its issuer "${leaf.issuer}". ` +
    "Unless that is the verifier's own anchor, the signature will be refused: " +
    `add the issuer's certificate to ${certLabel}.`;
  return warning('incomplete-chain', message);
}

/** Judges the result of `orderChain`: the key's certificate, and then its issuers. */
export function checkSigningChain(chain: readonly Certificate[], rules: ChainRules): Problem[] {
  const [leaf, ...issuers] = chain;
  if (!leaf) return [];
  const now = new Date();
  const { certLabel = option('cert') } = rules;
  const problems = [
    ...checkLeafValidity(leaf, now, rules),
    ...checkSigningUsage(leaf),
    ...checkKeyStrength(leaf.publicKey, `The key of ${named(leaf)}`, rules.allowLegacy),
  ];
  // An issuer that is out of date is only a warning, since a verifier may hold a renewed copy.
  for (const issuer of issuers) {
    const remedy = rules.renewal?.(issuer) ?? `Put its current certificate in ${certLabel}.`;
    problems.push(...checkValidity(issuer, now, remedy).map(asWarning));
  }
  // A store that renews the key's certificate also renews its issuers, and the user can do neither.
  if (!rules.shortLived) {
    problems.push(...chain.flatMap((link) => checkExpiresSoon(link, now, rules)));
  }
  // A chain may stop below its root, which verifiers have. Only a lone leaf is known to lack one.
  if (issuers.length === 0 && !leaf.selfSigned) problems.push(incompleteChain(leaf, certLabel));
  return problems;
}
