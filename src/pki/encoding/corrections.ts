// Where the @peculiar schemas lose or bend what they read, this corrects them through their own
// extension points. The bundle has its own copy of them, so no other program is affected.
import {
  AsnAnyConverter,
  AsnGeneralizedTimeConverter,
  AsnIntegerConverter,
  AsnObjectIdentifierConverter,
  AsnOctetStringConverter,
  AsnProp,
  AsnPropTypes,
  AsnUTCTimeConverter,
  type IAsnConverter,
} from '@peculiar/asn1-schema';
import {
  AsnIpConverter,
  AttributeTypeAndValue,
  AttributeValue,
  AuthorityKeyIdentifier,
  GeneralName,
  PolicyInformation,
} from '@peculiar/asn1-x509';
import { asBuffer } from '../../core/bytes.ts';
import { contentOf } from './der.ts';
import { integerOf, timeOf } from './values.ts';

function encodingOf(value: { valueBeforeDecodeView: Uint8Array }): Buffer {
  return asBuffer(value.valueBeforeDecodeView);
}

/** The library takes 31 February for 3 March, and the year 1 for 1901. */
function readTimesStrictly(): void {
  AsnUTCTimeConverter.fromASN = (value) => timeOf(encodingOf(value));
  AsnGeneralizedTimeConverter.fromASN = (value) => timeOf(encodingOf(value));
}

/** The library gives an integer of four bytes or more as a string, and in quadratic time. */
function readIntegersAsNumbers(): void {
  AsnIntegerConverter.fromASN = (value) => Number(integerOf(value.valueBlock.valueHexView));
}

/** The library rounds an arc beyond 2^53, as in a UUID, so that two OIDs could pass for one. */
function keepLongOidsApart(): void {
  AsnObjectIdentifierConverter.fromASN = (value) => {
    const dotted = value.valueBlock.toString();
    const isExact = !/\{|\d{16}/.test(dotted);
    return isExact ? dotted : `#${contentOf(encodingOf(value)).toString('hex')}`;
  };
}

/** The library's text for an address loses a mask with gaps. Ours is the bytes in hex. */
function keepAddressesWhole(): void {
  AsnIpConverter.fromASN = (value) => contentOf(encodingOf(value)).toString('hex');
  AsnIpConverter.toASN = (hex) => {
    return AsnOctetStringConverter.toASN(Uint8Array.from(Buffer.from(hex, 'hex')).buffer);
  };
}

/** The library's text for a malformed string is a guess, so each value of a name stays encoded. */
function keepNamesEncoded(): void {
  const converter: IAsnConverter<AttributeValue> = {
    fromASN: (value) => new AttributeValue({ anyValue: Uint8Array.from(encodingOf(value)).buffer }),
    toASN: ({ anyValue }) => AsnAnyConverter.toASN(anyValue ?? null),
  };
  AsnProp({ type: AsnPropTypes.Any, converter })(AttributeTypeAndValue.prototype, 'value');
}

/**
 * Nothing here looks inside these fields, so they stay encoded. Real CAs get them wrong, as with
 * an otherName in Spain's trusted list, and the library refuses the two rarest kinds of name even
 * when they are right.
 */
function leaveUnusedFieldsClosed(): void {
  const list = { type: AsnPropTypes.Any, implicit: true, repeated: 'sequence' } as const;
  AsnProp({ ...list, context: 0 })(GeneralName.prototype, 'otherName');
  AsnProp({ ...list, context: 3 })(GeneralName.prototype, 'x400Address');
  AsnProp({ ...list, context: 5 })(GeneralName.prototype, 'ediPartyName');
  const issuerNames = AsnProp({ ...list, context: 1, optional: true });
  issuerNames(AuthorityKeyIdentifier.prototype, 'authorityCertIssuer');
  const qualifiers = AsnProp({ type: AsnPropTypes.Any, optional: true });
  qualifiers(PolicyInformation.prototype, 'policyQualifiers');
}

/** Must run before the first use of any schema. */
export function correctSchemas(): void {
  readTimesStrictly();
  readIntegersAsNumbers();
  keepLongOidsApart();
  keepAddressesWhole();
  keepNamesEncoded();
  leaveUnusedFieldsClosed();
}
