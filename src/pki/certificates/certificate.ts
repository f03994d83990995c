import { createPublicKey, type KeyObject } from 'node:crypto';
import { clauseOf, PacksealError } from '../../core/errors.ts';
import type { CertificateSummary } from '../../core/report.ts';
import { attempt, Element, TAG, wrapping } from '../encoding/der.ts';
import { DistinguishedName } from './distinguished-name.ts';
import { readCertificateExtensions, urisOf, type CertificateExtensions } from './extensions.ts';
import { describeKey } from './keys.ts';
import { digest, isSignedBy, readSigned, type Signed } from '../encoding/signed.ts';

const MAX_BYTES = 256 * 1024;

/** What path validation and revocation read. Not part of the library's stable interface. */
export interface CertificateFields extends CertificateExtensions {
  version: number;
  serial: Element;
  subject: DistinguishedName;
  issuer: DistinguishedName;
  /** The subjectPublicKey BIT STRING, which OCSP hashes. */
  keyBits: Buffer;
  signed: Signed;
}

/** An X.509 certificate. */
export class Certificate {
  readonly der: Buffer;
  readonly publicKey: KeyObject;
  /** RFC 4514 strings. */
  readonly subject: string;
  readonly issuer: string;
  /** In lower-case hex. It starts with `-` in the rare certificate whose number is negative. */
  readonly serialNumber: string;
  /** SHA-256 of `der`, in lower-case hex. */
  readonly fingerprint: string;
  readonly notBefore: Date;
  readonly notAfter: Date;
  readonly subjectKeyId: Buffer | undefined;
  /** The URIs among the subject's alternative names. */
  readonly uris: string[];
  readonly isCa: boolean;
  readonly fields: CertificateFields;
  #selfSigned: boolean | undefined;

  /** Throws a PacksealError if `der` is not a well-formed certificate. */
  constructor(der: Uint8Array) {
    try {
      if (der.length > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES} bytes`);
      const whole = Element.fromDer(der);
      const body = whole.at(0).skip(wrapping(0));
      // RFC 5280 4.1.1.2.
      if (whole.children.length !== 3 || !body.at(1).der.equals(whole.at(1).der)) {
        throw new Error('what stands beside its signed part disagrees with it');
      }
      const publicKey = attempt(() =>
        createPublicKey({ key: body.at(5).der, format: 'der', type: 'spki' }),
      );
      if (!publicKey) throw new Error('its public key is damaged or of an unknown kind');
      this.publicKey = publicKey;
      this.notBefore = body.at(3).at(0).time;
      this.notAfter = body.at(3).at(1).time;
      this.fields = {
        ...readCertificateExtensions(body.find(wrapping(3))?.at(0)),
        version: (whole.at(0).find(wrapping(0))?.at(0).number ?? 0) + 1,
        serial: body.at(0).expect(TAG.integer),
        issuer: new DistinguishedName(body.at(2)),
        subject: new DistinguishedName(body.at(4)),
        keyBits: body.at(5).at(1).bits,
        signed: readSigned(whole),
      };
      this.serialNumber = this.fields.serial.integer.toString(16).replace(/^(?=(?:\w\w)*\w$)/, '0');
      this.subject = this.fields.subject.toString();
      this.issuer = this.fields.issuer.toString();
    } catch (error) {
      const message = `A certificate is malformed: ${clauseOf(error)}. Get a fresh copy from its issuer.`;
      throw new PacksealError('malformed-certificate', message, { cause: error });
    }
    this.der = Buffer.from(der);
    this.fingerprint = digest('sha256', der).toString('hex');
    this.subjectKeyId = this.fields.subjectKeyId;
    this.uris = urisOf(this.fields.altNames);
    this.isCa = this.fields.isCa;
  }

  /** Whether its subject and issuer are one name, whichever key signed it. */
  get selfIssued(): boolean {
    return this.fields.subject.key === this.fields.issuer.key;
  }

  get selfSigned(): boolean {
    return (this.#selfSigned ??= this.isIssuedBy(this));
  }

  /** Whether `issuer` has the right name, and its key made the signature. Says nothing of its right to issue. */
  isIssuedBy(issuer: Certificate): boolean {
    return (
      this.fields.issuer.key === issuer.fields.subject.key &&
      isSignedBy(this.fields.signed, issuer.publicKey)
    );
  }

  summary(): CertificateSummary {
    return {
      subject: this.subject,
      issuer: this.issuer,
      fingerprint: this.fingerprint,
      notBefore: this.notBefore.toISOString(),
      notAfter: this.notAfter.toISOString(),
      serialNumber: this.serialNumber,
      key: describeKey(this.publicKey),
    };
  }
}

/** Drops repeats, and keeps the order. */
export function distinct(certificates: readonly Certificate[]): Certificate[] {
  return [
    ...new Map(certificates.map((certificate) => [certificate.fingerprint, certificate])).values(),
  ];
}
