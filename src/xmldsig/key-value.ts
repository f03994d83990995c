// Bare public keys: KeyValue (RSA, DSA, EC) and DEREncodedKeyValue.
import { createPublicKey, type KeyObject } from 'node:crypto';
import { type Curve, CURVES } from '../core/curves.ts';
import { ContentError } from '../core/errors.ts';
import { dsaPublicKey, ecPublicKey } from '../pki/certificates/bare-keys.ts';
import { attribute, childElements, is, select, type XmlElement } from '../xml/tree.ts';
import { DS, DS11, MORE } from './algorithms.ts';
import { base64Of, malformed } from './signature.ts';

/** More decimal digits than any coordinate has. A longer number would take long to convert. */
const MOST_DIGITS = 200;

/** The element at a path below `parent`, in the same namespace. */
function descendant(parent: XmlElement, ...path: string[]): XmlElement {
  const [element] = select(parent, parent.uri, ...path);
  if (!element) throw new Error(`no ${path.join('/')}`);
  return element;
}

function dsaKey(element: XmlElement, file: string): KeyObject {
  const number = (local: string): Buffer => base64Of(descendant(element, local), file);
  return dsaPublicKey({ p: number('P'), q: number('Q'), g: number('G'), y: number('Y') });
}

function rsaKey(element: XmlElement, file: string): KeyObject {
  const number = (local: string): string =>
    base64Of(descendant(element, local), file).toString('base64url');
  const key = { kty: 'RSA', n: number('Modulus'), e: number('Exponent') };
  return createPublicKey({ key, format: 'jwk' });
}

function curveNamed(urn: string | undefined): Curve {
  const curve = CURVES.find(({ oid }) => oid === urn?.replace(/^urn:oid:/, ''));
  if (!curve) throw new Error('unknown curve');
  return curve;
}

function ecKey(element: XmlElement, file: string): KeyObject {
  const curve = curveNamed(attribute(descendant(element, 'NamedCurve'), 'URI'));
  return ecPublicKey(curve.oid, base64Of(descendant(element, 'PublicKey'), file));
}

/**
 * The older form of RFC 4050, with decimal coordinates, which XML Signature 1.1 still describes.
 */
function rfc4050Key(element: XmlElement): KeyObject {
  const curve = curveNamed(attribute(descendant(element, 'DomainParameters', 'NamedCurve'), 'URN'));
  const hexDigits = curve.width * 2;
  const coordinate = (local: string): string => {
    const decimal = attribute(descendant(element, 'PublicKey', local), 'Value') ?? '';
    return BigInt(decimal.slice(0, MOST_DIGITS)).toString(16).padStart(hexDigits, '0');
  };
  return ecPublicKey(curve.oid, Buffer.from(`04${coordinate('X')}${coordinate('Y')}`, 'hex'));
}

function keyIn(element: XmlElement, file: string): KeyObject | undefined {
  if (is(element, DS, 'RSAKeyValue')) return rsaKey(element, file);
  if (is(element, DS, 'DSAKeyValue')) return dsaKey(element, file);
  if (is(element, DS11, 'ECKeyValue')) return ecKey(element, file);
  if (is(element, MORE, 'ECDSAKeyValue')) return rfc4050Key(element);
  if (!is(element, DS11, 'DEREncodedKeyValue')) return undefined;
  return createPublicKey({ key: base64Of(element, file), format: 'der', type: 'spki' });
}

/** The key that an element holds, if it is one of the elements that hold a key. */
export function readBareKey(element: XmlElement, file: string): KeyObject | undefined {
  const inner = is(element, DS, 'KeyValue') ? childElements(element)[0] : element;
  try {
    return inner && keyIn(inner, file);
  } catch (error) {
    if (error instanceof ContentError) throw error;
    throw malformed(file, `its ${element.local} is not a key that can be read`);
  }
}
