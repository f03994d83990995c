// The rules for SignedInfo and the package-specific Object.
import { parseTime } from '../../../core/clock.ts';
import { warning } from '../../../core/errors.ts';
import {
  attribute,
  childElements,
  contains,
  findAll,
  is,
  select,
  textOf,
  type XmlElement,
} from '../../../xml/tree.ts';
import { DS } from '../../../xmldsig/algorithms.ts';
import type { Signature } from '../../../xmldsig/signature.ts';
import type { SignatureCheck } from '../../../xmldsig/signature-check.ts';
import type { SignatureFile } from '../../signature-file.ts';
import { COMPATIBILITY_NS, SIGNATURE_NS } from '../vocabulary.ts';
import { brokenRule } from './rules.ts';

/** LibreOffice adds a suffix to the standard Ids. */
function hasId(element: XmlElement, standard: string): boolean {
  const id = attribute(element, 'Id') ?? '';
  return id === standard || id.startsWith(`${standard}_`);
}

function targetOf(uri: string, { signature, ids }: SignatureFile): XmlElement {
  const element = uri.startsWith('#') ? ids.find(uri.slice(1)) : undefined;
  if (element && contains(signature.element, element)) return element;
  const what = `refers in its SignedInfo to "${uri}", which is not inside the signature`;
  throw brokenRule('M6.5', signature.file, what);
}

/**
 * Each reference must stay inside the signature, and its digest must hold (rules M6.5, M6.6, M6.19
 * and M6.30). Returns the elements that are referred to.
 */
export function checkSignedInfo(parsed: SignatureFile, check: SignatureCheck): XmlElement[] {
  const targets: XmlElement[] = [];
  for (const reference of parsed.signature.references) {
    const target = check.attempt(() => targetOf(reference.uri ?? '', parsed));
    if (!target) continue;
    check.attempt(() => check.checkElement(reference, target));
    targets.push(target);
  }
  return targets;
}

/** There is one package Object, and SignedInfo refers to it once (rules M6.7, M6.15 and M6.16). */
export function findPackageObject(
  { objects }: Signature,
  signed: readonly XmlElement[],
  check: SignatureCheck,
): XmlElement {
  const { file } = check;
  const [object, second] = objects.filter((candidate) => hasId(candidate, 'idPackageObject'));
  if (!object) throw brokenRule('M6.7', file, 'has no package Object');
  if (second) throw brokenRule('M6.7', file, 'has more than one package Object');
  if (signed.filter((target) => target === object).length !== 1) {
    throw brokenRule('M6.16', file, 'does not refer exactly once to its package Object');
  }
  if (attribute(object, 'Id') !== 'idPackageObject') {
    const message =
      `${file} adds a suffix to the Id of its package Object, as LibreOffice does. ` +
      'Strict verifiers refuse that; sign again if they matter.';
    check.problems.push(warning('libreoffice-signature', message, file));
  }
  return object;
}

function usesCompatibilityMarkup(element: XmlElement): boolean {
  return [element, ...element.attributes].some(({ uri }) => uri === COMPATIBILITY_NS);
}

export function checkNoCompatibilityMarkup(object: XmlElement, file: string): void {
  if (findAll(object, usesCompatibilityMarkup).length === 0) return;
  throw brokenRule('M6.32', file, 'uses Markup Compatibility in its package Object');
}

export function contentsOf(
  object: XmlElement,
  file: string,
): { manifest: XmlElement; properties: XmlElement } {
  const [manifest] = select(object, DS, 'Manifest');
  const [properties] = select(object, DS, 'SignatureProperties');
  if (manifest && properties && childElements(object).length === 2) return { manifest, properties };
  const what =
    'does not have exactly one Manifest and one SignatureProperties in its package Object';
  throw brokenRule('M6.8', file, what);
}

const ZONE = String.raw`(Z|[+-]\d\d:\d\d)`;
/** The formats of the W3C note "Date and Time Formats". */
const TIME_FORMATS: ReadonlyMap<string, string> = new Map([
  ['YYYY', String.raw`\d{4}`],
  ['YYYY-MM', String.raw`\d{4}-\d\d`],
  ['YYYY-MM-DD', String.raw`\d{4}-\d\d-\d\d`],
  ['YYYY-MM-DDThh:mmTZD', String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d${ZONE}`],
  ['YYYY-MM-DDThh:mm:ssTZD', String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d${ZONE}`],
  ['YYYY-MM-DDThh:mm:ss.sTZD', String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d+${ZONE}`],
]);

function signatureTimeOf(properties: XmlElement, { element, file }: Signature): XmlElement {
  const candidates = select(properties, DS, 'SignatureProperty');
  const [property, second] = candidates.filter((candidate) => hasId(candidate, 'idSignatureTime'));
  if (!property || second) {
    throw brokenRule('M6.14', file, 'does not have exactly one idSignatureTime property');
  }
  const id = attribute(element, 'Id');
  const target = attribute(property, 'Target');
  const namesTheSignature = id !== undefined && target === `#${id}`;
  if (target !== '' && !namesTheSignature) {
    throw brokenRule('M6.14', file, 'has a signature time whose Target is not the signature');
  }
  const [time, extra] = childElements(property);
  if (!time || extra || !is(time, SIGNATURE_NS, 'SignatureTime')) {
    throw brokenRule('M6.14', file, 'does not have exactly one SignatureTime');
  }
  return time;
}

/** A year or a month alone is checked by its first day. */
function isRealTime(value: string): boolean {
  const padding = '0000-01-01'.slice(value.length);
  return parseTime(value + padding) !== undefined;
}

/** Returns the time that the signer states. */
export function readSignatureTime(properties: XmlElement, signature: Signature): string {
  const time = signatureTimeOf(properties, signature);
  const field = (local: string): string => {
    return select(time, SIGNATURE_NS, local).map(textOf).join(' ').trim();
  };
  const format = field('Format');
  const value = field('Value');
  const pattern = TIME_FORMATS.get(format);
  if (!pattern) {
    throw brokenRule('M6.23', signature.file, `has the unknown time format "${format}"`);
  }
  if (!new RegExp(`^${pattern}$`).test(value) || !isRealTime(value)) {
    const what = `has the time "${value}", which is not of the format ${format}`;
    throw brokenRule('M6.24', signature.file, what);
  }
  return value;
}
