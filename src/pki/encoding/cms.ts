// CMS SignedData (RFC 5652 5), which holds both certificate bundles and timestamps.
import { ContentInfo, id_signedData, SignedData, type SignerInfo } from '@peculiar/asn1-cms';
import { contentOf, fieldsOf, frame, TAG, tagOf, withDerFraming } from './der.ts';
import { decode } from './schema.ts';

export interface SignedMessage {
  contentType: string;
  content: Buffer | undefined;
  /** DER, as is each of `crls`. Attribute certificates and other tagged kinds are left out. */
  certificates: Buffer[];
  crls: Buffer[];
  signers: SignerInfo[];
}

const CERTIFICATES = TAG.context0;
const CRLS = TAG.context1;
const UNSIGNED_ATTRIBUTES = TAG.context1;

function itemsUnder(tag: number, fields: Buffer[]): Buffer[] {
  const list = fields.find((field) => tagOf(field) === tag);
  return list ? fieldsOf(list).filter((item) => tagOf(item) === TAG.sequence) : [];
}

/** Nothing reads these, and those of an archive timestamp hold whole CRLs. */
function withoutUnsignedAttributes(signerInfo: Buffer): Buffer {
  const fields = fieldsOf(signerInfo).filter((field) => tagOf(field) !== UNSIGNED_ATTRIBUTES);
  return frame(TAG.sequence, ...fields);
}

/** A SignedData without its certificates, its CRLs and its signers' unsigned attributes. */
function coreOf(fields: Buffer[]): Buffer {
  const kept = fields.filter((field) => tagOf(field) !== CERTIFICATES && tagOf(field) !== CRLS);
  const signerInfos = kept.pop();
  if (!signerInfos || tagOf(signerInfos) !== TAG.set) throw new Error('it has no list of signers');
  const signers = fieldsOf(signerInfos).map(withoutUnsignedAttributes);
  return frame(TAG.sequence, ...kept, frame(TAG.set, Buffer.concat(signers)));
}

/**
 * Reads a ContentInfo, in BER or DER. Its certificates and CRLs are lifted out before the schema
 * sees it. They must keep their own bytes, and the schema knows neither CRLs nor the attribute
 * certificates in Microsoft's timestamps.
 */
export function readSignedData(ber: Buffer): SignedMessage {
  const [type, wrapper] = fieldsOf(withDerFraming(ber));
  if (!type || !wrapper) throw new Error('it is not CMS');
  const fields = fieldsOf(contentOf(wrapper));
  const lightened = frame(TAG.sequence, type, frame(TAG.context0, coreOf(fields)));

  const { contentType, content } = decode(lightened, ContentInfo);
  if (contentType !== id_signedData) throw new Error('it is not CMS SignedData');
  const { encapContentInfo, signerInfos } = decode(content, SignedData);
  const octets = encapContentInfo.eContent?.single;
  return {
    contentType: encapContentInfo.eContentType,
    content: octets && Buffer.from(octets.buffer),
    certificates: itemsUnder(CERTIFICATES, fields),
    crls: itemsUnder(CRLS, fields),
    signers: [...signerInfos],
  };
}
