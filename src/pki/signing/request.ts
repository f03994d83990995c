// Certificate requests (RFC 2986) and self-signed certificates, for a key that is held elsewhere.
import { randomBytes, type KeyObject } from 'node:crypto';
import type { SigningHash } from '../../core/algorithms.ts';
import { ServiceError, usage } from '../../core/errors.ts';
import { toPem } from '../encoding/armor.ts';
import {
  bitString,
  Element,
  implicit,
  octets,
  oid,
  sequence,
  TAG,
  timeElement,
  TRUE,
  unsigned,
  wrapping,
} from '../encoding/der.ts';
import { EXTENSION, KEY_PURPOSE, KEY_USAGE, NAME_FORM } from '../certificates/extensions.ts';
import { describeKey, ecdsaRawToDer } from '../certificates/keys.ts';
import { parseSubject } from '../certificates/names.ts';
import { digest, isSignedBy, readSigned, signatureIdentifier } from '../encoding/signed.ts';

const EXTENSION_REQUEST = '1.2.840.113549.1.9.14';
const MAX_DAYS = 36_500;

/** A certificate starts this much in the past, so that a verifier with a slow clock accepts it at once. */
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

function alternativeName(text: string): Element {
  const [, kind, value] = /^(uri|dns|email):\s*([!-~]+)$/i.exec(text.trim()) ?? [];
  if (!kind || !value) {
    const message = `--san ${text} is not URI:…, DNS:… or email:… in ASCII without spaces. Write it like DNS:example.com.`;
    throw usage(message);
  }
  return Element.of(
    implicit(NAME_FORM[kind.toLowerCase() as 'uri' | 'dns' | 'email']),
    Buffer.from(value),
  );
}

function extension(id: string, value: Element, critical = false): Element {
  return sequence(oid(id), ...(critical ? [TRUE] : []), octets(value.der));
}

function alternativeNames({ sans = [] }: RequestOptions): Element[] {
  return sans.length > 0
    ? [extension(EXTENSION.subjectAltName, sequence(...sans.map(alternativeName)))]
    : [];
}

const keyInfo = (key: KeyObject): Element =>
  Element.fromDer(key.export({ type: 'spki', format: 'der' }));

function algorithmOf({ publicKey, hash }: RequestOptions): Element {
  const type = publicKey.asymmetricKeyType;
  if (type === 'rsa' || type === 'ec')
    return signatureIdentifier({ keyType: type === 'ec' ? 'ecdsa' : 'rsa', hash });
  throw usage(`The key is ${describeKey(publicKey)}. Use an RSA or ECDSA key.`);
}

async function signedPem(label: string, body: Element, options: RequestOptions): Promise<string> {
  const algorithm = algorithmOf(options);
  const raw = await options.sign(body.der);
  const signature = options.publicKey.asymmetricKeyType === 'ec' ? ecdsaRawToDer(raw) : raw;
  const whole = sequence(body, algorithm, bitString(signature));
  if (!isSignedBy(readSigned(whole), options.publicKey)) {
    const message = `The key store's signature does not fit the public key that it gave. Check that --key names one key, and try again.`;
    throw new ServiceError('request-not-signed', message);
  }
  return toPem(label, whole.der);
}

/** A PKCS#10 request, as PEM. */
export async function createRequest(options: RequestOptions): Promise<string> {
  const attributes = alternativeNames(options).map((names) =>
    sequence(oid(EXTENSION_REQUEST), Element.of(TAG.set, [sequence(names)])),
  );
  const body = sequence(
    unsigned(Buffer.of(0)),
    parseSubject(options.subject).element,
    keyInfo(options.publicKey),
    Element.of(wrapping(0), attributes),
  );
  return signedPem('CERTIFICATE REQUEST', body, options);
}

/** A self-signed code-signing certificate that cannot issue others, as PEM. */
export async function createSelfSigned(
  options: RequestOptions & { days: number },
): Promise<string> {
  if (!Number.isInteger(options.days) || options.days < 1 || options.days > MAX_DAYS) {
    throw usage(`--days must be a whole number from 1 to ${MAX_DAYS}.`);
  }
  const [name, key, now] = [
    parseSubject(options.subject).element,
    keyInfo(options.publicKey),
    Date.now(),
  ];
  const extensions = sequence(
    extension(EXTENSION.basicConstraints, sequence(), true),
    extension(EXTENSION.keyUsage, bitString(Buffer.of(KEY_USAGE.digitalSignature), 7), true),
    extension(EXTENSION.extendedKeyUsage, sequence(oid(KEY_PURPOSE['code-signing']))),
    extension(EXTENSION.subjectKeyId, octets(digest('sha1', key.at(1).bits))),
    ...alternativeNames(options),
  );
  const body = sequence(
    Element.of(wrapping(0), [unsigned(Buffer.of(2))]),
    unsigned(randomBytes(16)),
    algorithmOf(options),
    name,
    sequence(
      timeElement(new Date(now - BACKDATE_MS)),
      timeElement(new Date(now + options.days * 86_400_000)),
    ),
    name,
    key,
    Element.of(wrapping(3), [extensions]),
  );
  return signedPem('CERTIFICATE', body, options);
}
