// The rules for SignedInfo and the package-specific Object.
import { parseTime } from '../../core/clock.ts';
import { warning } from '../../core/errors.ts';
import {
  attribute,
  childElements,
  contains,
  findAll,
  is,
  select,
  textOf,
  type XmlElement,
} from '../../xml/tree.ts';
import { DS } from '../../xmldsig/algorithms.ts';
import type { Signature } from '../../xmldsig/signature.ts';
import type { SignatureCheck } from '../../xmldsig/signature-check.ts';
import type { SignatureFile } from '../signature-file.ts';
import { brokenRule } from './locate.ts';
import { COMPATIBILITY_NS, SIGNATURE_NS } from './vocabulary.ts';

/** LibreOffice adds a suffix to the standard Ids. */
function hasId(element: XmlElement, standard: string): boolean {
  const id = attribute(element, 'Id');
  return id === standard || (id?.startsWith(`${standard}_`) ?? false);
}

/** M6.5, M6.6, M6.19 and M6.30: each reference stays inside the signature, and its digest holds. Returns the targets. */
export function checkSignedInfo(
  { signature, ids }: SignatureFile,
  check: SignatureCheck,
): XmlElement[] {
  return signature.references.flatMap((reference) => {
    const { uri = '' } = reference;
    const target = check.attempt(() => {
      const element = uri.startsWith('#') ? ids.find(uri.slice(1)) : undefined;
      if (!element || !contains(signature.element, element))
        throw brokenRule(
          'M6.5',
          check.file,
          `refers in its SignedInfo to "${uri}", which is not inside the signature`,
        );
      return element;
    });
    if (target) check.attempt(() => check.checkElement(reference, target));
    return target ?? [];
  });
}

/** M6.7, M6.15 and M6.16: there is one package Object, and SignedInfo refers to it once. */
export function findPackageObject(
  { objects }: Signature,
  signed: readonly XmlElement[],
  check: SignatureCheck,
): XmlElement {
  const { file } = check;
  const [object, second] = objects.filter((candidate) => hasId(candidate, 'idPackageObject'));
  if (!object || second)
    throw brokenRule('M6.7', file, `has ${object ? 'more than one' : 'no'} package Object`);
  if (signed.filter((target) => target === object).length !== 1)
    throw brokenRule('M6.16', file, 'does not refer exactly once to its package Object');
  if (attribute(object, 'Id') !== 'idPackageObject') {
    check.problems.push(
      warning(
        'libreoffice-signature',
        `${file} adds a suffix to the Id of its package Object, as LibreOffice does. Strict verifiers refuse that; sign again if they matter.`,
        file,
      ),
    );
  }
  return object;
}

/** M6.32. */
export function checkNoCompatibilityMarkup(object: XmlElement, file: string): void {
  const uses = (element: XmlElement): boolean =>
    element.uri === COMPATIBILITY_NS ||
    element.attributes.some(({ uri }) => uri === COMPATIBILITY_NS);
  if (findAll(object, uses).length > 0)
    throw brokenRule('M6.32', file, 'uses Markup Compatibility in its package Object');
}

/** M6.8. */
export function contentsOf(
  object: XmlElement,
  file: string,
): { manifest: XmlElement; properties: XmlElement } {
  const [[manifest], [properties]] = [
    select(object, DS, 'Manifest'),
    select(object, DS, 'SignatureProperties'),
  ];
  if (manifest && properties && childElements(object).length === 2) return { manifest, properties };
  throw brokenRule(
    'M6.8',
    file,
    'does not have exactly one Manifest and one SignatureProperties in its package Object',
  );
}

const ZONE = String.raw`(Z|[+-]\d\d:\d\d)`;
/** The W3C note "Date and Time Formats". */
const TIME_FORMATS: ReadonlyMap<string, string> = new Map([
  ['YYYY', String.raw`\d{4}`],
  ['YYYY-MM', String.raw`\d{4}-\d\d`],
  ['YYYY-MM-DD', String.raw`\d{4}-\d\d-\d\d`],
  ['YYYY-MM-DDThh:mmTZD', String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d${ZONE}`],
  ['YYYY-MM-DDThh:mm:ssTZD', String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d${ZONE}`],
  ['YYYY-MM-DDThh:mm:ss.sTZD', String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d+${ZONE}`],
]);

/** M6.14. */
function signatureTimeOf(properties: XmlElement, { element, file }: Signature): XmlElement {
  const [property, second] = select(properties, DS, 'SignatureProperty').filter((candidate) =>
    hasId(candidate, 'idSignatureTime'),
  );
  if (!property || second)
    throw brokenRule('M6.14', file, 'does not have exactly one idSignatureTime property');
  const target = attribute(property, 'Target');
  if (target !== '' && target !== `#${attribute(element, 'Id') ?? ' '}`)
    throw brokenRule('M6.14', file, 'has a signature time whose Target is not the signature');
  const [time, extra] = childElements(property);
  if (!time || extra || !is(time, SIGNATURE_NS, 'SignatureTime'))
    throw brokenRule('M6.14', file, 'does not have exactly one SignatureTime');
  return time;
}

/** M6.23 and M6.24. Returns the time that the signer states. */
export function readSignatureTime(properties: XmlElement, signature: Signature): string {
  const time = signatureTimeOf(properties, signature);
  const [format = '', value = ''] = ['Format', 'Value'].map((local) =>
    select(time, SIGNATURE_NS, local).map(textOf).join(' ').trim(),
  );
  const pattern = TIME_FORMATS.get(format);
  if (!pattern)
    throw brokenRule('M6.23', signature.file, `has the unknown time format "${format}"`);
  const exists = parseTime(value + '-01-01'.slice(Math.max(0, value.length - 4)));
  if (!exists || !new RegExp(`^${pattern}$`).test(value))
    throw brokenRule(
      'M6.24',
      signature.file,
      `has the time "${value}", which is not of the format ${format}`,
    );
  return value;
}
