// What a KeyInfo offers. None of it is signed: a key counts only if it verifies the signature.
import type { KeyObject } from 'node:crypto';
import { PacksealError } from '../core/errors.ts';
import { checkLimit, type Limits } from '../core/limits.ts';
import { Certificate } from '../pki/certificates/certificate.ts';
import { select, type XmlElement } from '../xml/tree.ts';
import { DS, DS11 } from './algorithms.ts';
import { base64Of, malformed } from './signature.ts';

export class KeyMaterial {
  readonly certificates: Certificate[] = [];
  /** Public keys that come without a certificate. */
  readonly keys: KeyObject[] = [];
  readonly crls: Uint8Array[] = [];
  readonly ocsp: Uint8Array[] = [];
  readonly #file: string;
  readonly #limits: Limits;
  #count = 0;

  constructor(file: string, limits: Limits) {
    this.#file = file;
    this.#limits = limits;
  }

  #checkCount(count: number, noun: string): void {
    const what = `The number of ${noun} in ${this.#file}`;
    checkLimit(this.#limits, 'certificates', count, what, this.#file);
  }

  #countKey(): void {
    this.#count++;
    this.#checkCount(this.#count, 'certificates and keys');
  }

  addKey(key: KeyObject): void {
    this.#countKey();
    this.keys.push(key);
  }

  addCertificate(der: Uint8Array): void {
    this.#countKey();
    if (this.certificates.some((known) => known.der.equals(der))) return;
    try {
      this.certificates.push(new Certificate(der));
    } catch (error) {
      if (!(error instanceof PacksealError)) throw error;
      throw malformed(this.#file, 'one of its certificates cannot be read');
    }
  }

  addRevocationData(crls: readonly Uint8Array[], ocsp: readonly Uint8Array[]): void {
    const count = this.crls.length + this.ocsp.length + crls.length + ocsp.length;
    this.#checkCount(count, 'CRLs and OCSP responses');
    this.crls.push(...crls);
    this.ocsp.push(...ocsp);
  }

  addX509Data(data: XmlElement): void {
    const values = (uri: string, local: string): Buffer[] =>
      select(data, uri, local).map((element) => base64Of(element, this.#file));
    for (const der of values(DS, 'X509Certificate')) this.addCertificate(der);
    this.addRevocationData(values(DS, 'X509CRL'), values(DS11, 'OCSPResponse'));
  }

  /** Reads certificates and revocation data, which is all that packages take from a KeyInfo. */
  addKeyInfo(keyInfo: XmlElement | undefined): void {
    if (!keyInfo) return;
    for (const data of select(keyInfo, DS, 'X509Data')) this.addX509Data(data);
  }
}
