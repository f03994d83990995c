// OCSP messages (RFC 6960).
import type { HashName } from '../../core/algorithms.ts';
import { Certificate } from '../certificates/certificate.ts';
import { Element, implicit, octets, oid, sequence, TAG, wrapping } from '../encoding/der.ts';
import { Extensions, KEY_PURPOSE } from '../certificates/extensions.ts';
import {
  digest,
  hashIdentifier,
  hashOf,
  isSignedBy,
  readSigned,
  type Signed,
} from '../encoding/signed.ts';
import { INVALIDITY_DATE, revocationOf, type Period, type Revocation } from './status.ts';

const BASIC_RESPONSE = '1.3.6.1.5.5.7.48.1.1';
const NONCE = '1.3.6.1.5.5.7.48.1.2';
const REFUSALS = [
  undefined,
  'malformedRequest',
  'internalError',
  'tryLater',
  undefined,
  'sigRequired',
  'unauthorized',
];
const MAX_RESPONDER_CERTIFICATES = 8;

export const MAX_OCSP_BYTES = 2 ** 20;

export interface OcspAnswer extends Period {
  hash: HashName | undefined;
  /** The hashes of the issuer's name and key, joined. */
  issuerId: Buffer;
  serial: bigint;
  status: 'good' | 'unknown' | Revocation;
}

export interface OcspResponse {
  signed: Signed;
  producedAt: Date;
  nonce: Buffer | undefined;
  answers: OcspAnswer[];
  certificates: Certificate[];
}

// 4.1.1.
function issuerHashes(hash: HashName, certificate: Certificate, issuer: Certificate): Buffer[] {
  return [digest(hash, certificate.fields.issuer.element.der), digest(hash, issuer.fields.keyBits)];
}

/** Names the issuer by SHA-1, the one hash that every responder knows (RFC 5019 2.1.1). */
export function ocspRequest(certificate: Certificate, issuer: Certificate, nonce: Buffer): Buffer {
  const id = sequence(
    hashIdentifier('sha1'),
    ...issuerHashes('sha1', certificate, issuer).map(octets),
    certificate.fields.serial,
  );
  const extensions = sequence(sequence(oid(NONCE), octets(octets(nonce).der)));
  return sequence(sequence(sequence(sequence(id)), Element.of(wrapping(2), [extensions]))).der;
}

// 4.4.
function understood(list: Element | undefined): Extensions {
  const extensions = new Extensions(list?.at(0));
  const [unknown] = extensions.unknownCritical([NONCE, INVALIDITY_DATE]);
  if (unknown) throw new Error(`it has the unknown critical extension ${unknown}`);
  return extensions;
}

function readAnswer(single: Element): OcspAnswer {
  const [id, state, optional] = [
    single.at(0),
    single.at(1),
    sequence(...single.children.slice(3, 5)),
  ];
  const extensions = understood(optional.find(wrapping(1)));
  let status: OcspAnswer['status'] = state.tag === implicit(0) ? 'good' : 'unknown';
  if (state.tag === wrapping(1))
    status = revocationOf(state.at(0).time, state.find(wrapping(0))?.at(0).number, extensions);
  return {
    hash: hashOf(id.at(0)),
    issuerId: Buffer.concat([id.at(1).bytes, id.at(2).bytes]),
    serial: id.at(3).integer,
    status,
    thisUpdate: single.at(2).time,
    nextUpdate: optional.find(wrapping(0))?.at(0).time,
  };
}

/** The BasicOCSPResponse in an OCSPResponse. Some XAdES writers embed it bare. */
function basicResponse(whole: Element): Element {
  if (whole.at(0).tag !== TAG.enumerated) return whole;
  const status = whole.at(0).number;
  if (status !== 0) throw new Error(`it is the refusal ${REFUSALS[status] ?? status}`);
  const body = whole.at(1).at(0);
  if (body.at(0).oid !== BASIC_RESPONSE) throw new Error('it is not a basic OCSP response');
  return Element.fromDer(body.at(1).bytes);
}

/** Throws a plain error if `der` is malformed or is a refusal. */
export function readOcspResponse(der: Uint8Array): OcspResponse {
  if (der.length > MAX_OCSP_BYTES) throw new Error('it is too large');
  const basic = basicResponse(Element.fromDer(der));
  const data = basic.at(0).skip(wrapping(0));
  const certificates = basic.find(wrapping(0))?.at(0).children ?? [];
  return {
    signed: readSigned(basic),
    producedAt: data.at(1).time,
    nonce: understood(data.children[3]).bytes(NONCE),
    answers: data.at(2).children.map(readAnswer),
    certificates: certificates
      .slice(0, MAX_RESPONDER_CERTIFICATES)
      .map((item) => new Certificate(item.der)),
  };
}

/** The answer about `certificate`. If there are several, a revocation comes first. */
export function answerFor(
  { answers }: OcspResponse,
  certificate: Certificate,
  issuer: Certificate,
): OcspAnswer | undefined {
  const own = answers.filter(
    ({ hash, issuerId, serial }) =>
      serial === certificate.fields.serial.integer &&
      hash &&
      issuerId.equals(Buffer.concat(issuerHashes(hash, certificate, issuer))),
  );
  return own.find(({ status }) => typeof status === 'object') ?? own[0];
}

// 4.2.2.2: the issuer signs, or a responder to which it gave that very job.
export function responderOf(
  response: OcspResponse,
  issuer: Certificate,
  at: Date,
): Certificate | undefined {
  const delegates = response.certificates.filter(
    (candidate) =>
      candidate.fields.purposes?.includes(KEY_PURPOSE.ocsp) &&
      candidate.notBefore <= at &&
      at <= candidate.notAfter &&
      candidate.isIssuedBy(issuer),
  );
  return [issuer, ...delegates].find(({ publicKey }) => isSignedBy(response.signed, publicKey));
}
