// The part of XAdES 1.3.2 that carries an RFC 3161 timestamp over the canonical SignatureValue element.
import { checkLimit, type Limits } from '../core/limits.ts';
import { tag } from '../xml/markup.ts';
import { attribute, select } from '../xml/tree.ts';
import { CANONICALIZATIONS, DS, EXCLUSIVE, XADES } from './algorithms.ts';
import { canonicalizationOf } from './profile.ts';
import { base64Of, type Signature } from './signature.ts';
import { DEFAULT_C14N, type SignatureCheck } from './signature-check.ts';
import { type SignatureWriter, standalone } from './writer.ts';

export { XADES };

/** UnsignedProperties with a SignatureTimeStamp, for use where `xd` is declared. Empty if no timestamp is wanted. */
export async function timestampProperties(
  writer: SignatureWriter,
  canonicalization: string,
): Promise<string> {
  const token = await writer.fetchTimestamp(Buffer.from(standalone(writer.valueElement)));
  if (!token) return '';
  const content =
    tag('CanonicalizationMethod', { Algorithm: canonicalization }) +
    tag('xd:EncapsulatedTimeStamp', {}, writer.base64(token));
  return tag(
    'xd:UnsignedProperties',
    {},
    tag('xd:UnsignedSignatureProperties', {}, tag('xd:SignatureTimeStamp', {}, content)),
  );
}

export function qualifyingObject(signatureId: string, properties: string): string {
  return tag(
    'Object',
    {},
    tag('xd:QualifyingProperties', { 'xmlns:xd': XADES, Target: `#${signatureId}` }, properties),
  );
}

/** An unsigned Object that holds only the timestamp. Empty if none is wanted. */
export async function timestampObject(
  writer: SignatureWriter,
  signatureId: string,
): Promise<string> {
  const properties = await timestampProperties(writer, EXCLUSIVE);
  return properties && qualifyingObject(signatureId, properties);
}

/** Collects the timestamps, and the certificates and revocation data that long-term signatures carry beside them. */
export function readUnsignedProperties(
  signature: Signature,
  check: SignatureCheck,
  limits: Limits,
): void {
  const { file } = signature;
  const path = ['QualifyingProperties', 'UnsignedProperties', 'UnsignedSignatureProperties'];
  const anyCanonicalization = {
    ...check.profile,
    canonicalizations: [...CANONICALIZATIONS.keys()],
  };
  for (const properties of signature.objects.flatMap((object) => select(object, XADES, ...path))) {
    for (const stamp of select(properties, XADES, 'SignatureTimeStamp')) {
      const [element] = select(stamp, DS, 'CanonicalizationMethod');
      const method = element
        ? canonicalizationOf(
            { algorithm: attribute(element, 'Algorithm') ?? '', element },
            anyCanonicalization,
            file,
          )
        : DEFAULT_C14N;
      for (const token of select(stamp, XADES, 'EncapsulatedTimeStamp')) {
        checkLimit(
          limits,
          'certificates',
          check.timestamps.length + 1,
          `The number of timestamps in ${file}`,
          file,
        );
        check.timestamps.push({
          token: base64Of(token, file),
          data: check.budget.canonicalize({ root: signature.value, comments: true }, method),
        });
      }
    }
    const values = (...names: string[]): Buffer[] =>
      select(properties, XADES, ...names).map((element) => base64Of(element, file));
    for (const der of values('CertificateValues', 'EncapsulatedX509Certificate'))
      check.material.addCertificate(der);
    check.material.addRevocationData(
      values('RevocationValues', 'CRLValues', 'EncapsulatedCRLValue'),
      values('RevocationValues', 'OCSPValues', 'EncapsulatedOCSPValue'),
    );
  }
}
