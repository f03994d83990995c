// Core validation of one signature, and the record of all that was found. Formats add their own
// rules to it.
import type { KeyObject } from 'node:crypto';
import type { HashName } from '../core/algorithms.ts';
import { attempt, ContentError, failure } from '../core/errors.ts';
import type { Limits } from '../core/limits.ts';
import type { Problem } from '../core/report.ts';
import { option } from '../core/spelling.ts';
import type { Certificate } from '../pki/certificates/certificate.ts';
import { describeKey, keyStrength } from '../pki/certificates/keys.ts';
import type { XmlElement } from '../xml/tree.ts';
import type { Canonicalization, Profile, SignatureMethod } from './algorithms.ts';
import { Budget } from './budget.ts';
import { KeyMaterial } from './key-info.ts';
import { canonicalizationOf, hashOf, methodOf, notAllowed } from './profile.ts';
import { base64Of, type Reference, type Signature } from './signature.ts';
import { verifiesWith, verifiesWithSecret } from './signature-value.ts';

/** An RFC 3161 token, and the bytes that it must be about. */
export interface TimestampClaim {
  token: Uint8Array;
  data: Uint8Array;
  /** Whether the token may also be Authenticode's older PKCS#7 countersignature. */
  authenticode?: boolean;
}

/** By section 4.4.3.2, a node-set that no transform serializes is digested in this form. */
export const DEFAULT_C14N: Canonicalization = { version: '1.0', comments: false };

function noCertificate(file: string): ContentError {
  const message =
    `${file} carries no certificate to check it with. ` +
    `Give the signer's with ${option('cert')}.`;
  return new ContentError('no-key', message, { file });
}

function badValue(file: string, tried: string): ContentError {
  const message =
    `The signature value of ${file} does not verify with ${tried}: ` +
    'it was altered, or made with another key. Have it signed again.';
  return new ContentError('bad-signature-value', message, { file });
}

function forbiddenKey(file: string, key: KeyObject): ContentError {
  const message =
    `${file} was signed with a key that is never accepted (${describeKey(key)}). ` +
    'Have it signed with RSA-2048, P-256 or stronger.';
  return new ContentError('key-not-allowed', message, { file });
}

export class SignatureCheck {
  readonly file: string;
  readonly profile: Profile;
  readonly budget: Budget;
  readonly problems: Problem[] = [];
  readonly material: KeyMaterial;
  /** The hashes that its references use. */
  readonly hashes = new Set<HashName>();
  readonly timestamps: TimestampClaim[] = [];
  method: SignatureMethod | undefined;
  canonicalization: string | undefined;
  /** The key that verified the SignatureValue. */
  key: KeyObject | 'hmac' | undefined;
  /** The certificates that are for that key. */
  signers: Certificate[] = [];

  /** The signatures of one document share a `budget`. */
  constructor(file: string, profile: Profile, limits: Limits, budget = new Budget(file, limits)) {
    this.file = file;
    this.profile = profile;
    this.budget = budget;
    this.material = new KeyMaterial(file, limits);
  }

  /** Runs one step. A broken rule joins `problems`, so that the other steps still run. */
  attempt<T>(check: () => T): T | undefined {
    return attempt(this.problems, check);
  }

  hashOf(reference: Reference): HashName {
    const hash = hashOf(reference.digestMethod, this.profile, this.file);
    this.hashes.add(hash);
    return hash;
  }

  /**
   * Holds a reference against the digest that its content has now. `what` names the content in the
   * message, and `file` is the entry that holds it.
   */
  compare(
    reference: Pick<Reference, 'digest'>,
    actual: string,
    what: string,
    file = what,
  ): boolean {
    if (actual === reference.digest) return true;
    const message = `${what} changed after it was signed. Sign the package again.`;
    this.problems.push(failure('digest-mismatch', message, file));
    return false;
  }

  /** Checks a reference to an element. Package formats allow it one canonicalization at most. */
  checkElement(reference: Reference, element: XmlElement, file = this.file): boolean {
    const [step, extra] = reference.transforms;
    const method = step ? canonicalizationOf(step, this.profile, this.file) : DEFAULT_C14N;
    if (extra) throw notAllowed(extra.algorithm, this.profile, this.file);
    const set = { root: element, comments: false };
    const digest = this.budget.digest(set, method, this.hashOf(reference));
    return this.compare(reference, digest, `The ${element.local} element of ${file}`, file);
  }

  /**
   * Finds the key that made the SignatureValue, among those in `material` and the certificates that
   * the user has `given`. An HMAC is checked with the user's `secret` alone.
   */
  checkValue(signature: Signature, given: readonly Certificate[], secret?: Uint8Array): void {
    const { file, profile } = this;
    const method = methodOf(signature.method, profile, file);
    this.method = method;
    const canonicalization = canonicalizationOf(signature.canonicalization, profile, file);
    this.canonicalization = signature.canonicalization.algorithm;
    const set = { root: signature.signedInfo, comments: true };
    const signedInfo = this.budget.canonicalize(set, canonicalization);
    const value = base64Of(signature.value, file);

    if (method.keyType !== 'hmac' || !method.hash) {
      this.#findKey(given, (key) => verifiesWith(key, method, signedInfo, value));
    } else if (verifiesWithSecret(secret, signature, method.hash, signedInfo, value)) {
      this.key = 'hmac';
    } else {
      throw badValue(file, option('hmac-key'));
    }
  }

  #findKey(given: readonly Certificate[], verifies: (key: KeyObject) => boolean): void {
    const { file, material } = this;
    const certificates = [...material.certificates, ...given];
    if (certificates.length + material.keys.length === 0) throw noCertificate(file);
    this.signers = certificates.filter((certificate) => verifies(certificate.publicKey));
    const key = this.signers[0]?.publicKey ?? material.keys.find(verifies);
    if (!key) throw badValue(file, 'any certificate or key at hand');
    this.key = key;
    if (keyStrength(key) === 'forbidden') throw forbiddenKey(file, key);
  }

  /** The algorithms in use that pass only where legacy ones are allowed. */
  legacy(): string[] {
    const { key, method } = this;
    const found: string[] = [];
    if (method?.hash === 'sha1' || this.hashes.has('sha1')) found.push('SHA-1');
    if (key && key !== 'hmac' && keyStrength(key) === 'legacy') found.push(describeKey(key));
    else if (method?.keyType === 'dsa') found.push('DSA');
    return found;
  }
}
