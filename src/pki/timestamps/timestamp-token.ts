// Reads a TimeStampToken (RFC 3161 2.4.2) and checks that it is intact. Throws plain errors.
import type { HashName } from '../../core/algorithms.ts';
import { DEFAULT_LIMITS } from '../../core/limits.ts';
import { Certificate } from '../certificates/certificate.ts';
import { readSignedData } from '../encoding/cms.ts';
import { attempt, Element, TAG, wrapping } from '../encoding/der.ts';
import { DistinguishedName } from '../certificates/distinguished-name.ts';
import { Extensions } from '../certificates/extensions.ts';
import { digest, hashOf, isSignedBy, schemeOf, type Signed } from '../encoding/signed.ts';

const TST_INFO = '1.2.840.113549.1.9.16.1.4';
const ATTRIBUTE = {
  contentType: '1.2.840.113549.1.9.3',
  messageDigest: '1.2.840.113549.1.9.4',
  signingCertificate: '1.2.840.113549.1.9.16.2.12',
  signingCertificateV2: '1.2.840.113549.1.9.16.2.47',
};

export const MAX_TOKEN_BYTES = 2 ** 20;

export interface Token {
  time: Date;
  nonce: bigint | undefined;
  /** Undefined if neither the token nor `known` has the certificate. The signature is then unchecked. */
  authority: Certificate | undefined;
  certificates: Certificate[];
  crls: Buffer[];
  /** Every hash that the token's meaning rests on. */
  hashes: NonNullable<Signed['scheme']>['hash'][];
  /** Why an intact token can never be trusted. */
  defect: string | undefined;
}

function requireHash(identifier: Element): HashName {
  const hash = hashOf(identifier);
  if (!hash) throw new Error(`it uses the hash ${identifier.at(0).oid}, which is not accepted`);
  return hash;
}

// RFC 5652 11: each of these attributes appears once, with one value.
function attribute(attributes: Element, type: string): Element | undefined {
  const values = attributes.children
    .filter((item) => item.at(0).oid === type)
    .flatMap((item) => item.at(1).children);
  if (values.length > 1) throw new Error(`it has the attribute ${type} twice`);
  return values[0];
}

// RFC 5652 5.3.
function isIdentifiedBy(id: Element, certificate: Certificate): boolean {
  if (id.tag !== TAG.sequence) return certificate.subjectKeyId?.equals(id.bytes) ?? false;
  const { serial, issuer } = certificate.fields;
  return id.at(1).integer === serial.integer && new DistinguishedName(id.at(0)).key === issuer.key;
}

// RFC 2634 5.4 and RFC 5035 3: the hashes by which the signed attributes name the authority's certificate.
function certificateHashes(attributes: Element): { hash: HashName; value: Buffer }[] {
  const [first, second] = [ATTRIBUTE.signingCertificate, ATTRIBUTE.signingCertificateV2].map(
    (type) => attribute(attributes, type)?.at(0).at(0),
  );
  const hashes: { hash: HashName; value: Buffer }[] = first
    ? [{ hash: 'sha1', value: first.at(0).bytes }]
    : [];
  if (!second) return hashes;
  const hash = second.at(0).tag === TAG.sequence ? requireHash(second.at(0)) : 'sha256';
  return [...hashes, { hash, value: second.skip(TAG.sequence).at(0).bytes }];
}

// RFC 5652 5.4 and 5.6.
function checkSigner(
  signer: Element,
  content: Buffer,
  candidates: Certificate[],
): Pick<Token, 'authority' | 'hashes' | 'defect'> {
  const [hash, attributes] = [requireHash(signer.at(2)), signer.at(3).expect(wrapping(0))];
  if (attribute(attributes, ATTRIBUTE.contentType)?.oid !== TST_INFO)
    throw new Error('what was signed is not a timestamp');
  if (!attribute(attributes, ATTRIBUTE.messageDigest)?.bytes.equals(digest(hash, content))) {
    throw new Error('it changed after it was signed');
  }
  const scheme = schemeOf(signer.at(4), hash);
  if (!scheme)
    throw new Error(`its signature algorithm ${signer.at(4).at(0).oid} is not supported`);
  const signed = {
    data: Element.of(TAG.set, attributes.children).der,
    scheme,
    signature: signer.at(5).bytes,
  };
  const bindings = certificateHashes(attributes);
  const identified = candidates.filter((candidate) => isIdentifiedBy(signer.at(1), candidate));
  const authority = identified.find(
    ({ der, publicKey }) =>
      bindings.every((id) => digest(id.hash, der).equals(id.value)) &&
      isSignedBy(signed, publicKey),
  );
  if (!authority && identified.length > 0)
    throw new Error("its signature does not fit its authority's certificate");
  const defect =
    bindings.length === 0
      ? "it does not sign the identity of its authority's certificate"
      : undefined;
  return { authority, hashes: [hash, scheme.hash], defect };
}

/** Checks that the token is over `data` and that its signature holds. `known` may supply the authority's certificate. */
export function openToken(der: Uint8Array, data: Uint8Array, known: readonly Certificate[]): Token {
  if (der.length > MAX_TOKEN_BYTES) throw new Error('it is too large');
  const cms = attempt(() => readSignedData(Element.fromBer(der)));
  if (cms?.contentType !== TST_INFO || !cms.content) throw new Error('it is not an RFC 3161 token');
  const [signer, ...others] = cms.signers;
  if (!signer || others.length > 0) throw new Error('it does not have exactly one signer');
  if (cms.certificates.length > DEFAULT_LIMITS.certificates)
    throw new Error('it carries too many certificates');
  const certificates = cms.certificates.map((bytes) => new Certificate(bytes));
  const { authority, hashes, defect } = checkSigner(signer, cms.content, [
    ...certificates,
    ...known,
  ]);

  const info = Element.fromBer(cms.content);
  if (info.at(0).number !== 1) throw new Error('its version is unknown');
  const imprintHash = requireHash(info.at(2).at(0));
  if (!digest(imprintHash, data).equals(info.at(2).at(1).bytes))
    throw new Error('it is for other data');
  const [unknown] = new Extensions(info.find(wrapping(1))).unknownCritical([]);
  return {
    time: info.at(4).expect(TAG.generalizedTime).time,
    nonce: info.children.slice(5).find(({ tag }) => tag === TAG.integer)?.integer,
    authority,
    certificates,
    crls: cms.crls,
    hashes: [...hashes, imprintHash],
    defect: defect ?? (unknown && `it has the unknown critical extension ${unknown}`),
  };
}
