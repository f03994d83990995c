// OCSP messages (RFC 6960).
import * as ocsp from '@peculiar/asn1-ocsp';
import { OctetString } from '@peculiar/asn1-schema';
import { Extension, id_ce_invalidityDate } from '@peculiar/asn1-x509';
import type { HashName } from '../../core/algorithms.ts';
import { asBuffer } from '../../core/bytes.ts';
import { Certificate } from '../certificates/certificate.ts';
import { ExtensionList } from '../certificates/extension-list.ts';
import { KEY_PURPOSE } from '../certificates/extensions.ts';
import { writeName } from '../certificates/names.ts';
import { isCurrentAt } from '../certificates/usage.ts';
import { contentOf, fieldsOf, TAG, tagOf } from '../encoding/der.ts';
import { checkDer, openEnvelope } from '../encoding/envelope.ts';
import { hashIdentifier, hashOf } from '../encoding/identifiers.ts';
import { decode, encode, toArrayBuffer } from '../encoding/schema.ts';
import { digest, isSignedBy, type Signed } from '../encoding/signed.ts';
import { type Period, type Revocation, revocationOf } from './status.ts';

export const MAX_OCSP_BYTES = 2 ** 20;

const MAX_RESPONDER_CERTIFICATES = 8;

export interface OcspAnswer extends Period {
  /** With which the issuer's name and key are hashed. Undefined if it is unknown. */
  hash: HashName | undefined;
  issuerNameHash: Buffer;
  issuerKeyHash: Buffer;
  serial: Buffer;
  status: 'good' | 'unknown' | Revocation;
}

export interface OcspResponse {
  signed: Signed;
  producedAt: Date;
  /** The value of the nonce extension, as it is encoded. */
  nonce: Buffer | undefined;
  answers: OcspAnswer[];
  certificates: Certificate[];
}

function issuerNameHash(hash: HashName, { fields }: Certificate): Buffer {
  return digest(hash, encode(writeName(fields.issuer)));
}

/** The value of the nonce extension, which a responder sends back as it is. */
export function encodeNonce(random: Buffer): Buffer {
  return encode(new OctetString(random));
}

/** Names the issuer by SHA-1, the one hash that every responder knows (RFC 5019 2.1.1). */
export function ocspRequest(certificate: Certificate, issuer: Certificate, nonce: Buffer): Buffer {
  const reqCert = new ocsp.CertID({
    hashAlgorithm: hashIdentifier('sha1'),
    issuerNameHash: new OctetString(issuerNameHash('sha1', certificate)),
    issuerKeyHash: new OctetString(digest('sha1', issuer.fields.keyBits)),
    serialNumber: toArrayBuffer(certificate.fields.serial),
  });
  const tbsRequest = new ocsp.TBSRequest({
    requestList: [new ocsp.Request({ reqCert })],
    requestExtensions: [
      new Extension({ extnID: ocsp.id_pkix_ocsp_nonce, extnValue: new OctetString(nonce) }),
    ],
  });
  return encode(new ocsp.OCSPRequest({ tbsRequest }));
}

/** A response with a critical extension that is not understood must not be used (section 4.4). */
function understood(list: Extension[] | undefined): ExtensionList {
  const extensions = new ExtensionList(list);
  const [unknown] = extensions.unknownCritical([ocsp.id_pkix_ocsp_nonce, id_ce_invalidityDate]);
  if (unknown) throw new Error(`it has the unknown critical extension ${unknown}`);
  return extensions;
}

function statusOf({ certStatus, singleExtensions }: ocsp.SingleResponse): OcspAnswer['status'] {
  const extensions = understood(singleExtensions);
  const { good, revoked } = certStatus;
  if (!revoked) return good === undefined ? 'unknown' : 'good';
  return revocationOf(revoked.revocationTime, revoked.revocationReason?.reason, extensions);
}

function readAnswer(single: ocsp.SingleResponse): OcspAnswer {
  const { certID, thisUpdate, nextUpdate } = single;
  return {
    hash: hashOf(certID.hashAlgorithm),
    issuerNameHash: Buffer.from(certID.issuerNameHash.buffer),
    issuerKeyHash: Buffer.from(certID.issuerKeyHash.buffer),
    serial: Buffer.from(certID.serialNumber),
    status: statusOf(single),
    thisUpdate,
    nextUpdate,
  };
}

/** The BasicOCSPResponse in an OCSPResponse. Some XAdES writers embed it bare. */
function basicResponseIn(der: Buffer): Buffer {
  checkDer(der);
  const [first] = fieldsOf(der);
  if (tagOf(first) !== TAG.enumerated) return der;
  const { responseStatus, responseBytes } = decode(der, ocsp.OCSPResponse);
  if (responseStatus !== ocsp.OCSPResponseStatus.successful) {
    const names: Partial<Record<number, string>> = ocsp.OCSPResponseStatus;
    throw new Error(`it is the refusal ${names[responseStatus] ?? responseStatus}`);
  }
  if (responseBytes?.responseType !== ocsp.id_pkix_ocsp_basic) {
    throw new Error('it is not a basic OCSP response');
  }
  return Buffer.from(responseBytes.response.buffer);
}

/** The certificates that follow the signature, each from its own bytes. */
function certificatesIn(extras: Buffer[]): Certificate[] {
  const wrapper = extras.find((field) => tagOf(field) === TAG.context0);
  const all = wrapper ? fieldsOf(contentOf(wrapper)) : [];
  return all.slice(0, MAX_RESPONDER_CERTIFICATES).map((der) => new Certificate(der));
}

/** Throws a plain error if `der` is malformed or is a refusal. */
export function readOcspResponse(der: Uint8Array): OcspResponse {
  if (der.length > MAX_OCSP_BYTES) throw new Error('it is too large');
  const { signed, extras } = openEnvelope(basicResponseIn(asBuffer(der)));
  const { producedAt, responses, responseExtensions } = decode(signed.data, ocsp.ResponseData);
  return {
    signed,
    producedAt,
    nonce: understood(responseExtensions).bytes(ocsp.id_pkix_ocsp_nonce),
    answers: responses.map(readAnswer),
    certificates: certificatesIn(extras),
  };
}

/** Whether an answer names the certificate. Without `issuer`, the issuer's name alone must do. */
export function isAbout(
  answer: OcspAnswer,
  certificate: Certificate,
  issuer: Certificate | undefined,
): boolean {
  const { hash, serial } = answer;
  if (!hash || !serial.equals(certificate.fields.serial)) return false;
  if (!answer.issuerNameHash.equals(issuerNameHash(hash, certificate))) return false;
  return !issuer || answer.issuerKeyHash.equals(digest(hash, issuer.fields.keyBits));
}

/** The answer about `certificate`. If there are several, a revocation comes first. */
export function answerFor(
  { answers }: OcspResponse,
  certificate: Certificate,
  issuer: Certificate,
): OcspAnswer | undefined {
  const own = answers.filter((answer) => isAbout(answer, certificate, issuer));
  return own.find(({ status }) => typeof status === 'object') ?? own[0];
}

function isResponderOf(candidate: Certificate, issuer: Certificate, at: Date): boolean {
  const hasPurpose = candidate.fields.purposes?.includes(KEY_PURPOSE.ocsp) ?? false;
  return hasPurpose && isCurrentAt(candidate, at) && candidate.isIssuedBy(issuer);
}

/** Who signed, if it is the issuer or a responder to which it gave that job (section 4.2.2.2). */
export function responderOf(
  response: OcspResponse,
  issuer: Certificate,
  at: Date,
): Certificate | undefined {
  const delegates = response.certificates.filter((item) => isResponderOf(item, issuer, at));
  return [issuer, ...delegates].find(({ publicKey }) => isSignedBy(response.signed, publicKey));
}
