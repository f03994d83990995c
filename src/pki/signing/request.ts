// Certificate requests (RFC 2986) and self-signed certificates, for a key that is held elsewhere.
import { type KeyObject, randomBytes } from 'node:crypto';
import { Attributes, CertificationRequest, CertificationRequestInfo } from '@peculiar/asn1-csr';
import { OctetString } from '@peculiar/asn1-schema';
import * as x509 from '@peculiar/asn1-x509';
import type { SigningHash } from '../../core/algorithms.ts';
import { ServiceError, usage } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { describeKey, ecdsaRawToDer } from '../certificates/keys.ts';
import { writeName } from '../certificates/names.ts';
import { parseSubject } from '../certificates/subject.ts';
import { toPem } from '../encoding/armor.ts';
import { schemeOf, signatureIdentifier } from '../encoding/identifiers.ts';
import { decode, encode, toArrayBuffer } from '../encoding/schema.ts';
import { digest, isSignedBy } from '../encoding/signed.ts';
import { unsignedInteger } from '../encoding/values.ts';

const EXTENSION_REQUEST = '1.2.840.113549.1.9.14';
const DAY_MS = 86_400_000;
const MAX_DAYS = 36_500;

/**
 * A certificate starts this much in the past, so that a verifier with a slow clock accepts it at
 * once.
 */
const BACKDATE_MS = 5 * 60_000;

export interface RequestOptions {
  /** RFC 4514, or OpenSSL's `/O=b/CN=a`. */
  subject: string;
  /** Each is `URI:…`, `DNS:…` or `email:…`. */
  sans?: readonly string[];
  publicKey: KeyObject;
  hash: SigningHash;
  /** Returns RSASSA-PKCS1-v1_5, or ECDSA as r‖s. */
  sign: (data: Uint8Array) => Promise<Uint8Array>;
}

function alternativeName(text: string): x509.GeneralName {
  const [, kind = '', value] = /^(\w+):\s*([!-~]+)$/.exec(text.trim()) ?? [];
  switch (kind.toLowerCase()) {
    case 'uri':
      return new x509.GeneralName({ uniformResourceIdentifier: value });
    case 'dns':
      return new x509.GeneralName({ dNSName: value });
    case 'email':
      return new x509.GeneralName({ rfc822Name: value });
    default:
      throw usage(
        `${option('san', text)} is not URI:…, DNS:… or email:… in ASCII without spaces. ` +
          'Write it like DNS:example.com.',
      );
  }
}

function extension(extnID: string, value: object, { critical = false } = {}): x509.Extension {
  return new x509.Extension({ extnID, critical, extnValue: new OctetString(encode(value)) });
}

/** The subjectAltName extension, or nothing if there are no such names. */
function alternativeNames({ sans = [] }: RequestOptions): x509.Extension[] {
  if (sans.length === 0) return [];
  const names = new x509.SubjectAlternativeName(sans.map(alternativeName));
  return [extension(x509.id_ce_subjectAltName, names)];
}

function keyInfoOf({ publicKey }: RequestOptions): x509.SubjectPublicKeyInfo {
  return decode(publicKey.export({ type: 'spki', format: 'der' }), x509.SubjectPublicKeyInfo);
}

function algorithmOf({ publicKey, hash }: RequestOptions): x509.AlgorithmIdentifier {
  if (publicKey.asymmetricKeyType === 'rsa') return signatureIdentifier({ keyType: 'rsa', hash });
  if (publicKey.asymmetricKeyType === 'ec') return signatureIdentifier({ keyType: 'ecdsa', hash });
  throw usage(`The key is ${describeKey(publicKey)}. Use an RSA or ECDSA key.`);
}

/** Has the key store sign `body`, and checks its answer against the public key. */
async function signatureOver(body: object, options: RequestOptions): Promise<ArrayBuffer> {
  const { publicKey } = options;
  const data = encode(body);
  const scheme = schemeOf(algorithmOf(options));
  const raw = await options.sign(data);
  const signature = publicKey.asymmetricKeyType === 'ec' ? ecdsaRawToDer(raw) : Buffer.from(raw);
  if (isSignedBy({ data, scheme, signature }, publicKey)) return toArrayBuffer(signature);
  throw new ServiceError(
    'request-not-signed',
    "The key store's signature does not fit the public key that it gave. " +
      `Check that ${option('key')} names one key, and try again.`,
  );
}

function requestedExtensions(extensions: x509.Extension[]): Attributes {
  if (extensions.length === 0) return new Attributes();
  const values = [toArrayBuffer(encode(new x509.Extensions(extensions)))];
  return new Attributes([new x509.Attribute({ type: EXTENSION_REQUEST, values })]);
}

/** A PKCS#10 request, as PEM. */
export async function createRequest(options: RequestOptions): Promise<string> {
  const certificationRequestInfo = new CertificationRequestInfo({
    subject: writeName(parseSubject(options.subject)),
    subjectPKInfo: keyInfoOf(options),
    attributes: requestedExtensions(alternativeNames(options)),
  });
  const request = new CertificationRequest({
    certificationRequestInfo,
    signatureAlgorithm: algorithmOf(options),
    signature: await signatureOver(certificationRequestInfo, options),
  });
  return toPem('CERTIFICATE REQUEST', encode(request));
}

function validityFor(days: number): x509.Validity {
  if (!Number.isInteger(days) || days < 1 || days > MAX_DAYS) {
    throw usage(`${option('days')} must be a whole number from 1 to ${MAX_DAYS}.`);
  }
  const now = Date.now();
  return new x509.Validity({
    notBefore: new Date(now - BACKDATE_MS),
    notAfter: new Date(now + days * DAY_MS),
  });
}

/** The key may sign code, and may not issue certificates. */
function codeSigningExtensions({ subjectPublicKey }: x509.SubjectPublicKeyInfo): x509.Extension[] {
  const keyUsage = new x509.KeyUsage(x509.KeyUsageFlags.digitalSignature);
  const keyId = new x509.SubjectKeyIdentifier(digest('sha1', Buffer.from(subjectPublicKey)));
  return [
    extension(x509.id_ce_basicConstraints, new x509.BasicConstraints(), { critical: true }),
    extension(x509.id_ce_keyUsage, keyUsage, { critical: true }),
    extension(x509.id_ce_extKeyUsage, new x509.ExtendedKeyUsage([x509.id_kp_codeSigning])),
    extension(x509.id_ce_subjectKeyIdentifier, keyId),
  ];
}

/** A self-signed code-signing certificate, as PEM. */
export async function createSelfSigned(
  options: RequestOptions & { days: number },
): Promise<string> {
  const validity = validityFor(options.days);
  const name = writeName(parseSubject(options.subject));
  const keyInfo = keyInfoOf(options);
  const extensions = [...codeSigningExtensions(keyInfo), ...alternativeNames(options)];
  const tbsCertificate = new x509.TBSCertificate({
    version: x509.Version.v3,
    serialNumber: unsignedInteger(randomBytes(16)),
    signature: algorithmOf(options),
    issuer: name,
    validity,
    subject: name,
    subjectPublicKeyInfo: keyInfo,
    extensions: new x509.Extensions(extensions),
  });
  const certificate = new x509.Certificate({
    tbsCertificate,
    signatureAlgorithm: algorithmOf(options),
    signatureValue: await signatureOver(tbsCertificate, options),
  });
  return toPem('CERTIFICATE', encode(certificate));
}
