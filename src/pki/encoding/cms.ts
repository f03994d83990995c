// CMS SignedData (RFC 5652 5), which holds both certificate bundles and timestamp tokens.
import { TAG, wrapping, type Element } from './der.ts';

const SIGNED_DATA = '1.2.840.113549.1.7.2';

export interface SignedData {
  contentType: string;
  content: Buffer | undefined;
  certificates: Buffer[];
  crls: Buffer[];
  signers: Element[];
}

/** Reads a ContentInfo. Attribute certificates and other tagged alternatives are left out. */
export function readSignedData(contentInfo: Element): SignedData {
  if (contentInfo.at(0).oid !== SIGNED_DATA) throw new Error('it is not CMS SignedData');
  const body = contentInfo.at(1).at(0);
  const listed = (tag: number): Buffer[] =>
    (body.find(tag)?.children ?? [])
      .filter((item) => item.tag === TAG.sequence)
      .map((item) => item.der);
  return {
    contentType: body.at(2).at(0).oid,
    content: body.at(2).find(wrapping(0))?.at(0).bytes,
    certificates: listed(wrapping(0)),
    crls: listed(wrapping(1)),
    signers: body.at(-1).expect(TAG.set).children,
  };
}
