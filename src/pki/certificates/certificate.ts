import { createPublicKey, type KeyObject } from 'node:crypto';
import { type SubjectPublicKeyInfo, TBSCertificate } from '@peculiar/asn1-x509';
import { clauseOf, PacksealError } from '../../core/errors.ts';
import type { CertificateSummary } from '../../core/report.ts';
import { openEnvelope } from '../encoding/envelope.ts';
import { decode, encode } from '../encoding/schema.ts';
import { digest, isSignedBy } from '../encoding/signed.ts';
import { integerOf } from '../encoding/values.ts';
import { ExtensionList } from './extension-list.ts';
import { readCertificateExtensions } from './extensions.ts';
import type { CertificateFields } from './fields.ts';
import { describeKey } from './keys.ts';
import { readName, urisOf } from './names.ts';

const MAX_BYTES = 256 * 1024;
const MAX_REMEMBERED = 64;

interface Contents {
  publicKey: KeyObject;
  notBefore: Date;
  notAfter: Date;
  serialNumber: string;
  fields: CertificateFields;
}

function readPublicKey(info: SubjectPublicKeyInfo): KeyObject {
  try {
    return createPublicKey({ key: encode(info), format: 'der', type: 'spki' });
  } catch {
    throw new Error('its public key is damaged or of an unknown kind');
  }
}

function serialInHex(serial: ArrayBuffer): string {
  const hex = integerOf(serial).toString(16);
  const lacksDigit = hex.length % 2 === 1 && !hex.startsWith('-');
  return lacksDigit ? `0${hex}` : hex;
}

function readContents(der: Buffer): Contents {
  if (der.length > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES} bytes`);
  const { signed, algorithm, extras } = openEnvelope(der);
  const body = decode(signed.data, TBSCertificate);
  // RFC 5280 4.1.1.2: the algorithm is stated twice, and only the inner one is signed.
  if (extras.length > 0 || !body.signature.isEqual(algorithm)) {
    throw new Error('what stands beside its signed part disagrees with it');
  }
  const issuer = readName(body.issuer);
  return {
    publicKey: readPublicKey(body.subjectPublicKeyInfo),
    notBefore: body.validity.notBefore.getTime(),
    notAfter: body.validity.notAfter.getTime(),
    serialNumber: serialInHex(body.serialNumber),
    fields: {
      ...readCertificateExtensions(new ExtensionList(body.extensions), issuer),
      version: body.version + 1,
      serial: Buffer.from(body.serialNumber),
      issuer,
      subject: readName(body.subject),
      keyBits: Buffer.from(body.subjectPublicKeyInfo.subjectPublicKey),
      signed,
    },
  };
}

function readOrRefuse(der: Buffer): Contents {
  try {
    return readContents(der);
  } catch (error) {
    throw new PacksealError(
      'malformed-certificate',
      `A certificate is malformed: ${clauseOf(error)}. Get a fresh copy from its issuer.`,
      { cause: error },
    );
  }
}

const remembered = new Map<string, Contents>();

/** Reading takes over a millisecond, and every package of a batch carries the same few chains. */
function contentsOf(der: Uint8Array, fingerprint: string): Contents {
  const known = remembered.get(fingerprint);
  if (known) return known;
  const contents = readOrRefuse(Buffer.from(der));
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  remembered.set(fingerprint, contents);
  return contents;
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
    this.der = Buffer.from(der);
    const fingerprint = digest('sha256', der).toString('hex');
    const { publicKey, notBefore, notAfter, serialNumber, fields } = contentsOf(der, fingerprint);
    this.publicKey = publicKey;
    this.subject = fields.subject.toString();
    this.issuer = fields.issuer.toString();
    this.serialNumber = serialNumber;
    this.fingerprint = fingerprint;
    this.notBefore = new Date(notBefore);
    this.notAfter = new Date(notAfter);
    this.subjectKeyId = fields.subjectKeyId;
    this.uris = urisOf(fields.altNames);
    this.isCa = fields.isCa;
    this.fields = fields;
  }

  /** Whether its subject and issuer are one name, whichever key signed it. */
  get selfIssued(): boolean {
    return this.fields.subject.key === this.fields.issuer.key;
  }

  get selfSigned(): boolean {
    this.#selfSigned ??= this.isIssuedBy(this);
    return this.#selfSigned;
  }

  /** Whether `issuer` has the right name and made the signature, with or without the right to. */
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
  const byFingerprint = new Map(certificates.map((item) => [item.fingerprint, item]));
  return [...byFingerprint.values()];
}
