// Bare public keys: KeyValue (RSA, DSA, EC) and DEREncodedKeyValue.
import { createPublicKey, type KeyObject } from 'node:crypto';
import { ContentError } from '../core/errors.ts';
import { bitString, type Element, oid, sequence, unsigned } from '../pki/encoding/der.ts';
import { attribute, childElements, is, select, type XmlElement } from '../xml/tree.ts';
import { DS, DS11, MORE } from './algorithms.ts';
import { base64Of, malformed } from './signature.ts';

const DSA_OID = '1.2.840.10040.4.1';
const EC_OID = '1.2.840.10045.2.1';
const CURVE_BYTES: Record<string, number> = {
  '1.2.840.10045.3.1.7': 32,
  '1.3.132.0.34': 48,
  '1.3.132.0.35': 66,
};

function child(parent: XmlElement, local: string): XmlElement {
  const [element] = select(parent, parent.uri, local);
  if (!element) throw new Error(`no ${local}`);
  return element;
}

function fromSpki(der: Buffer): KeyObject {
  return createPublicKey({ key: der, format: 'der', type: 'spki' });
}

function keyOf(algorithm: string, parameters: Element, key: Uint8Array): KeyObject {
  return fromSpki(sequence(sequence(oid(algorithm), parameters), bitString(key)).der);
}

function dsaKey(element: XmlElement, file: string): KeyObject {
  const integer = (local: string): Element => unsigned(base64Of(child(element, local), file));
  return keyOf(DSA_OID, sequence(...['P', 'Q', 'G'].map(integer)), integer('Y').der);
}

function rsaKey(element: XmlElement, file: string): KeyObject {
  const [n, e] = ['Modulus', 'Exponent'].map((local) =>
    base64Of(child(element, local), file).toString('base64url'),
  );
  return createPublicKey({ key: { kty: 'RSA', n, e }, format: 'jwk' });
}

function curveOid(urn: string | undefined): string {
  const curve = urn?.replace(/^urn:oid:/, '') ?? '';
  if (!Object.hasOwn(CURVE_BYTES, curve)) throw new Error('unknown curve');
  return curve;
}

function ecKey(element: XmlElement, file: string): KeyObject {
  const curve = curveOid(attribute(child(element, 'NamedCurve'), 'URI'));
  return keyOf(EC_OID, oid(curve), base64Of(child(element, 'PublicKey'), file));
}

/** The older form of RFC 4050, with decimal coordinates, which XML Signature 1.1 still describes. */
function rfc4050Key(element: XmlElement): KeyObject {
  const curve = curveOid(attribute(child(child(element, 'DomainParameters'), 'NamedCurve'), 'URN'));
  const coordinate = (local: string): string => {
    const digits = attribute(child(child(element, 'PublicKey'), local), 'Value') ?? '';
    return BigInt(digits.slice(0, 200))
      .toString(16)
      .padStart((CURVE_BYTES[curve] ?? 0) * 2, '0');
  };
  return keyOf(EC_OID, oid(curve), Buffer.from(`04${coordinate('X')}${coordinate('Y')}`, 'hex'));
}

/** The key that an element holds, if it is one of the elements that hold a key. */
export function readBareKey(element: XmlElement, file: string): KeyObject | undefined {
  const inner = is(element, DS, 'KeyValue') ? childElements(element)[0] : element;
  try {
    if (!inner) return undefined;
    if (is(inner, DS, 'RSAKeyValue')) return rsaKey(inner, file);
    if (is(inner, DS, 'DSAKeyValue')) return dsaKey(inner, file);
    if (is(inner, DS11, 'ECKeyValue')) return ecKey(inner, file);
    if (is(inner, MORE, 'ECDSAKeyValue')) return rfc4050Key(inner);
    return is(inner, DS11, 'DEREncodedKeyValue') ? fromSpki(base64Of(inner, file)) : undefined;
  } catch (error) {
    throw error instanceof ContentError
      ? error
      : malformed(file, `its ${element.local} is not a key that can be read`);
  }
}
