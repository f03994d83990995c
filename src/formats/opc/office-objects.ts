// What Office signs beside the package Object: its own details, and XAdES properties that name the certificate.
import { createHash } from 'node:crypto';
import { ContentError } from '../../core/errors.ts';
import { tag, textTag } from '../../xml/markup.ts';
import { attribute, is, select, textOf, type XmlElement } from '../../xml/tree.ts';
import { DIGEST_URIS, DIGESTS, DS } from '../../xmldsig/algorithms.ts';
import { base64Of } from '../../xmldsig/signature.ts';
import type { SignatureCheck } from '../../xmldsig/signature-check.ts';
import type { SignatureWriter } from '../../xmldsig/writer.ts';
import { XADES } from '../../xmldsig/xades.ts';

const OFFICE_NS = 'http://schemas.microsoft.com/office/2006/digsig';

/** MS-OFFCRYPTO, section 2.5.2.5. The schema demands a machine and a screen; type 1 is an invisible signature. */
const DETAILS = {
  SetupID: '',
  SignatureText: '',
  SignatureImage: '',
  SignatureComments: '',
  WindowsVersion: '10.0',
  OfficeVersion: '16.0',
  ApplicationVersion: '16.0',
  Monitors: '1',
  HorizontalResolution: '1920',
  VerticalResolution: '1080',
  ColorDepth: '32',
  SignatureProviderId: '{00000000-0000-0000-0000-000000000000}',
  SignatureProviderUrl: '',
  SignatureProviderDetails: '9',
  SignatureType: '1',
};

export function officeObject(signatureId: string): string {
  const details = tag(
    'SignatureInfoV1',
    { xmlns: OFFICE_NS },
    Object.entries(DETAILS)
      .map(([name, text]) => textTag(name, text))
      .join(''),
  );
  const property = tag(
    'SignatureProperty',
    { Id: 'idOfficeV1Details', Target: `#${signatureId}` },
    details,
  );
  return tag('Object', { Id: 'idOfficeObject' }, tag('SignatureProperties', {}, property));
}

/** The content of SignedProperties. */
export function signedProperties(writer: SignatureWriter, time: string): string {
  const { der, issuer, serialNumber } = writer.signatory.identity.certificate;
  const digest =
    tag('DigestMethod', { Algorithm: DIGEST_URIS[writer.style.hash] }) +
    tag('DigestValue', {}, writer.digest(der));
  const issuerSerial =
    textTag('X509IssuerName', issuer) + textTag('X509SerialNumber', decimal(serialNumber));
  const certificate = tag(
    'xd:Cert',
    {},
    tag('xd:CertDigest', {}, digest) + tag('xd:IssuerSerial', {}, issuerSerial),
  );
  const policy = tag('xd:SignaturePolicyIdentifier', {}, tag('xd:SignaturePolicyImplied'));
  return tag(
    'xd:SignedSignatureProperties',
    {},
    textTag('xd:SigningTime', time) + tag('xd:SigningCertificate', {}, certificate) + policy,
  );
}

function decimal(hex: string): string {
  return hex.replace(/[0-9a-f]+/i, (digits) => BigInt(`0x${digits}`).toString());
}

/** Signed properties name the certificate, so that another one for the same key cannot be put in its place. */
export function checkSigningCertificate(
  signed: readonly XmlElement[],
  check: SignatureCheck,
): void {
  const named = signed
    .filter((element) => is(element, XADES, 'SignedProperties'))
    .flatMap((element) =>
      ['SigningCertificate', 'SigningCertificateV2'].flatMap((local) =>
        select(element, XADES, 'SignedSignatureProperties', local, 'Cert', 'CertDigest'),
      ),
    );
  if (named.length === 0 || check.signers.length === 0) return;
  const names = (der: Buffer, certDigest: XmlElement): boolean => {
    const [[method], [value]] = [
      select(certDigest, DS, 'DigestMethod'),
      select(certDigest, DS, 'DigestValue'),
    ];
    const hash = method && DIGESTS.get(attribute(method, 'Algorithm') ?? '');
    return (
      hash !== undefined &&
      value !== undefined &&
      createHash(hash).update(der).digest().equals(base64Of(value, check.file))
    );
  };
  const matching = check.signers.filter(({ der }) =>
    named.some((certDigest) => names(der, certDigest)),
  );
  if (matching.length === 0) {
    throw new ContentError(
      'certificate-swapped',
      `${check.file} carries another certificate than the one that it signed. Have it signed again.`,
      { file: check.file },
    );
  }
  check.signers = matching;
}

/** The purpose that the signer typed in. */
export function officeComment(signed: readonly XmlElement[]): string | undefined {
  const properties = signed.flatMap((element) =>
    select(element, DS, 'SignatureProperties', 'SignatureProperty'),
  );
  return properties
    .flatMap((property) => select(property, OFFICE_NS, 'SignatureInfoV1', 'SignatureComments'))
    .map(textOf)
    .find(Boolean);
}
