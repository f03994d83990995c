// Reads a timestamp and checks that it is intact. Throws plain errors, whose message is a clause.
import { id_data, id_signingTime, type SignerInfo } from '@peculiar/asn1-cms';
import { id_ct_tstInfo, TSTInfo } from '@peculiar/asn1-tsp';
import { Time } from '@peculiar/asn1-x509';
import { asBuffer } from '../../core/bytes.ts';
import { DEFAULT_LIMITS } from '../../core/limits.ts';
import { Certificate } from '../certificates/certificate.ts';
import { ExtensionList } from '../certificates/extension-list.ts';
import { attempt } from '../encoding/attempt.ts';
import { readSignedData } from '../encoding/cms.ts';
import { spanAt } from '../encoding/der.ts';
import { decode } from '../encoding/schema.ts';
import { digest, type Scheme } from '../encoding/signed.ts';
import { integerOf } from '../encoding/values.ts';
import { type CheckedSigner, checkSigner, requireHash, signedAttribute } from './signer-info.ts';

export const MAX_TOKEN_BYTES = 2 ** 20;

/** A timestamp as a signature carries it. */
export interface Stamp {
  token: Uint8Array;
  /** What it must be over. */
  data: Uint8Array;
  /** Whether Authenticode's older PKCS#7 countersignature may stand in for an RFC 3161 token. */
  authenticode?: boolean;
}

/** What the authority asserts. */
interface Statement {
  time: Date;
  nonce: bigint | undefined;
  /** Every hash that its meaning rests on. */
  hashes: Scheme['hash'][];
  /** Why it can never be trusted, although it is intact. */
  defect: string | undefined;
}

export interface Token extends Statement {
  /** Undefined if its certificate is nowhere at hand. The signature is then unchecked. */
  authority: Certificate | undefined;
  certificates: Certificate[];
  crls: Buffer[];
}

function defectOf(info: TSTInfo, { namesCertificate }: CheckedSigner): string | undefined {
  const [unknown] = new ExtensionList(info.extensions).unknownCritical([]);
  if (!namesCertificate) return "it does not sign the identity of its authority's certificate";
  return unknown && `it has the unknown critical extension ${unknown}`;
}

/** In RFC 3161 2.4.2, the content holds the time and a hash of the data. */
function readTokenInfo(content: Buffer, data: Uint8Array, signer: CheckedSigner): Statement {
  const info = decode(content, TSTInfo);
  if (info.version.valueOf() !== 1) throw new Error('its version is unknown');
  const { hashAlgorithm, hashedMessage } = info.messageImprint;
  const hash = requireHash(hashAlgorithm);
  if (!digest(hash, data).equals(Buffer.from(hashedMessage.buffer))) {
    throw new Error('it is for other data');
  }
  return {
    time: info.genTime,
    nonce: info.nonce && integerOf(info.nonce),
    hashes: [hash],
    defect: defectOf(info, signer),
  };
}

/** In Authenticode's older form, the content is the data, and the time is a signed attribute. */
function readCountersignature(content: Buffer, data: Uint8Array, signer: SignerInfo): Statement {
  if (!content.equals(data)) throw new Error('it is for other data');
  const signingTime = signedAttribute(signer, id_signingTime);
  if (!signingTime) throw new Error('it states no time');
  const time = decode(signingTime, Time).getTime();
  return { time, nonce: undefined, hashes: [], defect: undefined };
}

/**
 * Checks that a token is over its data and is signed. `known` may hold its signer's certificate.
 */
export function openToken(stamp: Stamp, known: readonly Certificate[]): Token {
  const ber = asBuffer(stamp.token);
  if (ber.length > MAX_TOKEN_BYTES) throw new Error('it is too large');
  const message = attempt(() => (spanAt(ber).end === ber.length ? readSignedData(ber) : undefined));
  const isOlderForm = stamp.authenticode === true && message?.contentType === id_data;
  if (!message?.content || (message.contentType !== id_ct_tstInfo && !isOlderForm)) {
    throw new Error('it is not an RFC 3161 token');
  }
  const [signerInfo, ...others] = message.signers;
  if (!signerInfo || others.length > 0) throw new Error('it does not have exactly one signer');
  if (message.certificates.length > DEFAULT_LIMITS.certificates) {
    throw new Error('it carries too many certificates');
  }

  const certificates = message.certificates.map((der) => new Certificate(der));
  const signer = checkSigner(signerInfo, message, [...certificates, ...known]);
  const statement = isOlderForm
    ? readCountersignature(message.content, stamp.data, signerInfo)
    : readTokenInfo(message.content, stamp.data, signer);
  return {
    ...statement,
    hashes: [...signer.hashes, ...statement.hashes],
    authority: signer.authority,
    certificates,
    crls: message.crls,
  };
}
