// Core validation of one signature, and the record of all that was found. Formats add their own rules to it.
import { createHash, type KeyObject } from 'node:crypto';
import type { HashName } from '../core/algorithms.ts';
import { attempt, ContentError, failure } from '../core/errors.ts';
import type { Limits } from '../core/limits.ts';
import type { Problem } from '../core/report.ts';
import type { Certificate } from '../pki/certificates/certificate.ts';
import { describeKey, keyStrength } from '../pki/certificates/keys.ts';
import type { XmlElement } from '../xml/tree.ts';
import { type Canonicalization, type Profile, type SignatureMethod } from './algorithms.ts';
import { Budget } from './budget.ts';
import { KeyMaterial } from './key-info.ts';
import { canonicalizationOf, hashOf, methodOf, notAllowed } from './profile.ts';
import { base64Of, type Reference, type Signature } from './signature.ts';
import { verifiesWith, verifiesWithSecret } from './signature-value.ts';

/** An RFC 3161 token, and the bytes that it must be about. */
export interface TimestampClaim {
  token: Uint8Array;
  data: Uint8Array;
}

/** XML Signature, section 4.4.3.2: a node-set that no transform serializes is digested in this form. */
export const DEFAULT_C14N: Canonicalization = { version: '1.0', comments: false };

export class SignatureCheck {
  readonly file: string;
  readonly profile: Profile;
  readonly problems: Problem[] = [];
  readonly material: KeyMaterial;
  readonly hashes = new Set<HashName>();
  readonly timestamps: TimestampClaim[] = [];
  method: SignatureMethod | undefined;
  canonicalization: string | undefined;
  /** The key that verified the SignatureValue, and the certificates that are for that key. */
  key: KeyObject | 'hmac' | undefined;
  signers: Certificate[] = [];

  readonly budget: Budget;

  constructor(file: string, profile: Profile, limits: Limits, budget = new Budget(file, limits)) {
    this.budget = budget;
    this.file = file;
    this.profile = profile;
    this.material = new KeyMaterial(file, limits);
  }

  attempt<T>(check: () => T): T | undefined {
    return attempt(this.problems, check);
  }

  hashOf(reference: Reference): HashName {
    const hash = hashOf(reference.digestMethod, this.profile, this.file);
    this.hashes.add(hash);
    return hash;
  }

  /** Section 3.2.1. `what` names the content in the message, and `file` the entry that holds it. */
  compare(
    reference: Pick<Reference, 'digest'>,
    actual: string,
    what: string,
    file = what,
  ): boolean {
    if (actual === reference.digest) return true;
    this.problems.push(
      failure(
        'digest-mismatch',
        `${what} changed after it was signed. Sign the package again.`,
        file,
      ),
    );
    return false;
  }

  /** Checks a reference to an element, as package formats allow it: with one canonicalization at the most. */
  checkElement(reference: Reference, element: XmlElement, file = this.file): boolean {
    const [step, extra] = reference.transforms;
    const method = step ? canonicalizationOf(step, this.profile, this.file) : DEFAULT_C14N;
    if (extra) throw notAllowed(extra.algorithm, this.profile, this.file);
    const hash = createHash(this.hashOf(reference));
    this.budget.write({ root: element, comments: false }, method, (text) => hash.update(text));
    return this.compare(
      reference,
      hash.digest('base64'),
      `The ${element.local} element of ${file}`,
      file,
    );
  }

  /** Section 3.2.2. Tries the keys in `material` and the user's certificates; an HMAC only the user's secret. */
  checkValue(signature: Signature, given: readonly Certificate[], secret?: Uint8Array): void {
    const { file, profile, material } = this;
    const method = (this.method = methodOf(signature.method.algorithm, profile, file));
    const canonicalization = canonicalizationOf(signature.canonicalization, profile, file);
    this.canonicalization = signature.canonicalization.algorithm;
    const signedInfo = this.budget.canonicalize(
      { root: signature.signedInfo, comments: true },
      canonicalization,
    );
    const value = base64Of(signature.value, file);

    if (method.keyType === 'hmac') {
      if (verifiesWithSecret(secret, signature, method, signedInfo, value)) this.key = 'hmac';
    } else {
      const certificates = [...material.certificates, ...given];
      if (certificates.length + material.keys.length === 0) {
        throw new ContentError(
          'no-key',
          `${file} carries no certificate to check it with. Give the signer's with --cert.`,
          { file },
        );
      }
      const verifies = (key: KeyObject): boolean => verifiesWith(key, method, signedInfo, value);
      this.signers = certificates.filter((certificate) => verifies(certificate.publicKey));
      this.key = this.signers[0]?.publicKey ?? material.keys.find(verifies);
    }
    if (!this.key) {
      const keys = method.keyType === 'hmac' ? '--hmac-key' : 'any certificate or key at hand';
      const message = `The signature value of ${file} does not verify with ${keys}: it was altered, or made with another key. Have it signed again.`;
      throw new ContentError('bad-signature-value', message, { file });
    }
    if (this.key !== 'hmac' && keyStrength(this.key) === 'forbidden') {
      const message = `${file} was signed with a key that is never accepted (${describeKey(this.key)}). Have it signed with RSA-2048, P-256 or stronger.`;
      throw new ContentError('key-not-allowed', message, { file });
    }
  }

  /** The algorithms in use that only `--allow-legacy` accepts. */
  legacy(): string[] {
    const found: string[] = [];
    if (this.method?.hash === 'sha1' || this.hashes.has('sha1')) found.push('SHA-1');
    if (this.key && this.key !== 'hmac' && keyStrength(this.key) === 'legacy')
      found.push(describeKey(this.key));
    else if (this.method?.keyType === 'dsa') found.push('DSA');
    return found;
  }
}
