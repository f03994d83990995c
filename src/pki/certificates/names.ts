// Between the schemas' names and ours.
import {
  AttributeTypeAndValue,
  AttributeValue,
  type GeneralName as GeneralNameSchema,
  Name,
  RelativeDistinguishedName,
} from '@peculiar/asn1-x509';
import { encode, toArrayBuffer } from '../encoding/schema.ts';
import { type Attribute, attributeOf, DistinguishedName } from './distinguished-name.ts';
import type { GeneralName } from './fields.ts';

function readAttribute({ type, value }: AttributeTypeAndValue): Attribute {
  return attributeOf(type, Buffer.from(value.anyValue ?? new ArrayBuffer(0)));
}

function writeAttribute({ type, der }: Attribute): AttributeTypeAndValue {
  const value = new AttributeValue({ anyValue: toArrayBuffer(der) });
  return new AttributeTypeAndValue({ type, value });
}

export function readName(name: readonly RelativeDistinguishedName[]): DistinguishedName {
  return new DistinguishedName(Array.from(name, (part) => Array.from(part, readAttribute)));
}

export function writeName({ parts }: DistinguishedName): Name {
  return new Name(parts.map((part) => new RelativeDistinguishedName(part.map(writeAttribute))));
}

/** DER sorts the attributes of one relative name by their encodings. */
export function inDerOrder(part: readonly Attribute[]): Attribute[] {
  return part.toSorted((a, b) => encode(writeAttribute(a)).compare(encode(writeAttribute(b))));
}

export function directoryName({ key }: DistinguishedName): GeneralName {
  return { form: 'directory', value: key };
}

function otherFormOf(name: GeneralNameSchema): GeneralName['form'] {
  if (name.otherName) return 'other';
  if (name.x400Address) return 'x400';
  return name.ediPartyName ? 'edi' : 'oid';
}

function readGeneralName(name: GeneralNameSchema): GeneralName {
  const { rfc822Name, dNSName, uniformResourceIdentifier, iPAddress } = name;
  if (name.directoryName) return directoryName(readName(name.directoryName));
  if (rfc822Name !== undefined) return { form: 'email', value: rfc822Name };
  if (dNSName !== undefined) return { form: 'dns', value: dNSName };
  if (iPAddress !== undefined) return { form: 'ip', value: iPAddress };
  if (uniformResourceIdentifier !== undefined) {
    return { form: 'uri', value: uniformResourceIdentifier };
  }
  return { form: otherFormOf(name), value: encode(name).toString('hex') };
}

export function readGeneralNames(names: readonly GeneralNameSchema[] = []): GeneralName[] {
  return Array.from(names, readGeneralName);
}

export function urisOf(names: readonly GeneralName[]): string[] {
  return names.filter(({ form }) => form === 'uri').map(({ value }) => value);
}

/** Whether two lists have a name in common. */
export function shareName(some: readonly GeneralName[], others: readonly GeneralName[]): boolean {
  const keyOf = ({ form, value }: GeneralName): string => `${form} ${value}`;
  const known = new Set(others.map(keyOf));
  return some.some((name) => known.has(keyOf(name)));
}
