// Checks the one CMS signature on a timestamp (RFC 5652 5.3 to 5.6). Throws plain errors.
import { type KeyObject, publicDecrypt } from 'node:crypto';
import { id_contentType, id_data, id_messageDigest, type SignerInfo } from '@peculiar/asn1-cms';
import { AsnPropTypes, AsnType, AsnTypeTypes, OctetString } from '@peculiar/asn1-schema';
import { AlgorithmIdentifier } from '@peculiar/asn1-x509';
import type { HashName } from '../../core/algorithms.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { readName } from '../certificates/names.ts';
import { attempt } from '../encoding/attempt.ts';
import type { SignedMessage } from '../encoding/cms.ts';
import { frame, TAG } from '../encoding/der.ts';
import { cmsSchemeOf, hashOf } from '../encoding/identifiers.ts';
import { decode, defineSchema, encode, type Encoded, octetsOf } from '../encoding/schema.ts';
import { digest, isSignedBy, type Scheme, type Signed } from '../encoding/signed.ts';
import { integerOf } from '../encoding/values.ts';

/** The two attributes that name the signer's certificate, and the hash that each implies. */
const SIGNING_CERTIFICATE_ATTRIBUTES = [
  { type: '1.2.840.113549.1.9.16.2.12', impliedHash: 'sha1' },
  { type: '1.2.840.113549.1.9.16.2.47', impliedHash: 'sha256' },
] as const;

/**
 * ESSCertID and its second version (RFC 5035). The package for these cannot read the second version
 * with its default hash, which is the usual case.
 */
class CertificateId {
  hashAlgorithm?: AlgorithmIdentifier;
  certHash!: OctetString;
  issuerSerial?: Encoded;
}
defineSchema(CertificateId, {
  hashAlgorithm: { type: AlgorithmIdentifier, optional: true },
  certHash: { type: OctetString },
  issuerSerial: { type: AsnPropTypes.Any, optional: true },
});

class SigningCertificate {
  certs: CertificateId[] = [];
  policies?: Encoded;
}
defineSchema(SigningCertificate, {
  certs: { type: CertificateId, repeated: 'sequence' },
  policies: { type: AsnPropTypes.Any, optional: true },
});

/** The value of the content-type attribute. */
class ContentType {
  id = '';
}
defineSchema(ContentType, { id: { type: AsnPropTypes.ObjectIdentifier } });
AsnType({ type: AsnTypeTypes.Choice })(ContentType);

export interface CheckedSigner {
  /** Undefined if no candidate is the signer's certificate. The signature is then unchecked. */
  authority: Certificate | undefined;
  /** Every hash that the signature rests on. */
  hashes: Scheme['hash'][];
  /** Whether the signed attributes say which certificate is the signer's. */
  namesCertificate: boolean;
}

interface CertificateHash {
  hash: HashName;
  value: Buffer;
}

export function requireHash(identifier: AlgorithmIdentifier): HashName {
  const hash = hashOf(identifier);
  if (!hash) throw new Error(`it uses the hash ${identifier.algorithm}, which is not accepted`);
  return hash;
}

/** The value of a signed attribute. Those that are read here appear once, with one value. */
export function signedAttribute({ signedAttrs = [] }: SignerInfo, type: string): Encoded {
  const values = signedAttrs
    .filter(({ attrType }) => attrType === type)
    .flatMap(({ attrValues }) => attrValues);
  if (values.length > 1) throw new Error(`it has the attribute ${type} twice`);
  return values[0];
}

function checkContent(signer: SignerInfo, message: SignedMessage, hash: HashName): void {
  const type = signedAttribute(signer, id_contentType);
  if (!type || decode(type, ContentType).id !== message.contentType) {
    throw new Error('what was signed is not a timestamp');
  }
  const stated = signedAttribute(signer, id_messageDigest);
  if (!stated || !message.content || !octetsOf(stated).equals(digest(hash, message.content))) {
    throw new Error('it changed after it was signed');
  }
}

/** The signature is over the attributes as a SET, although they are stored under another tag. */
function signedPartOf(signer: SignerInfo, hash: HashName): Signed & { scheme: Scheme } {
  const { signatureAlgorithm, signedAttrs = [], signature } = signer;
  const scheme = cmsSchemeOf(signatureAlgorithm, hash);
  if (!scheme) {
    throw new Error(`its signature algorithm ${signatureAlgorithm.algorithm} is not supported`);
  }
  const data = frame(TAG.set, ...signedAttrs.map(encode));
  return { data, scheme, signature: Buffer.from(signature.buffer) };
}

/**
 * VeriSign's Authenticode server signed the bare hash, without the DigestInfo that names it, and
 * Windows accepts that. The padding is still checked in full.
 */
function isBareHashSignedBy({ data, signature }: Signed, hash: HashName, key: KeyObject): boolean {
  const recovered = signature && attempt(() => publicDecrypt(key, signature));
  return recovered?.equals(digest(hash, data)) ?? false;
}

/** The hashes by which the signed attributes name the signer's certificate, which comes first. */
function certificateHashesOf(signer: SignerInfo): CertificateHash[] {
  return SIGNING_CERTIFICATE_ATTRIBUTES.flatMap(({ type, impliedHash }) => {
    const value = signedAttribute(signer, type);
    if (value === undefined) return [];
    const [id] = decode(value, SigningCertificate).certs;
    if (!id) throw new Error(`its attribute ${type} is empty`);
    const hash = id.hashAlgorithm ? requireHash(id.hashAlgorithm) : impliedHash;
    return [{ hash, value: Buffer.from(id.certHash.buffer) }];
  });
}

function isIdentified({ sid }: SignerInfo, { fields }: Certificate): boolean {
  if (sid.subjectKeyIdentifier) {
    return fields.subjectKeyId?.equals(Buffer.from(sid.subjectKeyIdentifier.buffer)) ?? false;
  }
  if (!sid.issuerAndSerialNumber) return false;
  const { issuer, serialNumber } = sid.issuerAndSerialNumber;
  const hasSerial = integerOf(serialNumber) === integerOf(fields.serial);
  return hasSerial && readName(issuer).key === fields.issuer.key;
}

/** Checks that `signer` signed the message, with the key of one of `candidates`. */
export function checkSigner(
  signer: SignerInfo,
  message: SignedMessage,
  candidates: readonly Certificate[],
): CheckedSigner {
  const hash = requireHash(signer.digestAlgorithm);
  checkContent(signer, message, hash);
  const signed = signedPartOf(signer, hash);
  const certificateHashes = certificateHashesOf(signer);

  const identified = candidates.filter((candidate) => isIdentified(signer, candidate));
  const authority = identified.find(({ der, publicKey }) => {
    const isNamed = certificateHashes.every((id) => digest(id.hash, der).equals(id.value));
    if (!isNamed) return false;
    if (isSignedBy(signed, publicKey)) return true;
    return message.contentType === id_data && isBareHashSignedBy(signed, hash, publicKey);
  });
  if (!authority && identified.length > 0) {
    throw new Error("its signature does not fit its authority's certificate");
  }
  return {
    authority,
    hashes: [hash, signed.scheme.hash],
    namesCertificate: certificateHashes.length > 0,
  };
}
