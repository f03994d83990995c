// The properties of a widget signature (XML Digital Signatures for Widgets, sections 8 and 9).
import { isoSeconds, parseTime } from '../../core/clock.ts';
import type { Code } from '../../core/codes/index.ts';
import { ContentError, warning } from '../../core/errors.ts';
import type { Role } from '../../core/report.ts';
import { tag, textTag } from '../../xml/markup.ts';
import { attribute, select, textOf, type XmlElement } from '../../xml/tree.ts';
import { DS } from '../../xmldsig/algorithms.ts';
import type { SignatureCheck } from '../../xmldsig/signature-check.ts';
import type { Examined } from '../format.ts';
import type { SignatureFile } from '../signature-file.ts';

const DSP = 'http://www.w3.org/2009/xmldsig-properties';
const PROFILE_URI = 'http://www.w3.org/ns/widgets-digsig#profile';

export const PROPERTIES_ID = 'prop';

function roleUri(role: Role): string {
  return `http://www.w3.org/ns/widgets-digsig#role-${role}`;
}

export function propertiesObject(
  signatureId: string,
  role: Role,
  identifier: string,
  created: Date,
): string {
  const property = (Id: string, content: string): string => {
    return tag('SignatureProperty', { Id, Target: `#${signatureId}` }, content);
  };
  const properties =
    property('profile', tag('dsp:Profile', { URI: PROFILE_URI })) +
    property('role', tag('dsp:Role', { URI: roleUri(role) })) +
    property('identifier', textTag('dsp:Identifier', identifier)) +
    property('created', textTag('dsp:Created', isoSeconds(created)));
  const list = tag('SignatureProperties', { 'xmlns:dsp': DSP }, properties);
  return tag('Object', { Id: PROPERTIES_ID }, list);
}

function broken(code: Code, file: string, fault: string): ContentError {
  return new ContentError(code, `${file} ${fault}. Sign the package again.`, { file });
}

/**
 * Checks that the signature's only same-document reference is to one of its own Objects, which
 * holds one list of properties. Returns that list's items.
 */
function signedProperties({ signature, ids }: SignatureFile, check: SignatureCheck): XmlElement[] {
  const bad = (fault: string): ContentError => broken('bad-properties-object', check.file, fault);
  const [reference, second] = signature.references.filter(({ uri }) => uri?.startsWith('#'));
  if (!reference) {
    if (signature.objects.length === 0) throw bad('has no Object of signature properties');
    throw bad('does not sign its Object of signature properties');
  }
  if (second) throw bad('has more than one same-document Reference');

  const { uri = '' } = reference;
  const object = ids.find(uri.slice(1));
  if (!object || !signature.objects.includes(object)) {
    throw bad(`refers to ${uri}, which is not one of its Objects`);
  }
  check.checkElement(reference, object);
  const lists = select(object, DS, 'SignatureProperties').length;
  if (lists !== 1) throw bad(`has ${lists} SignatureProperties in its signed Object, not one`);
  return select(object, DS, 'SignatureProperties', 'SignatureProperty');
}

/** Checks signed properties one at a time, and notes their values for the report. */
class Properties {
  readonly #items: readonly XmlElement[];
  readonly #examined: Examined;
  readonly #file: string;

  constructor(items: readonly XmlElement[], examined: Examined) {
    this.#items = items;
    this.#examined = examined;
    this.#file = examined.check.file;
  }

  #optional(name: string, code: Code): XmlElement | undefined {
    const [element, second] = this.#items.flatMap((item) => select(item, DSP, name));
    if (second) throw broken(code, this.#file, `has more than one ${name} property`);
    return element;
  }

  #required(name: string, code: Code): XmlElement {
    const element = this.#optional(name, code);
    if (!element) throw broken(code, this.#file, `has no ${name} property`);
    return element;
  }

  #note({ local }: XmlElement, value: string): string {
    this.#examined.properties[local.toLowerCase()] = value;
    return value;
  }

  #noteText(element: XmlElement): string {
    return this.#note(element, textOf(element).trim());
  }

  checkUri(name: string, code: Code, expected: string): void {
    const element = this.#required(name, code);
    const uri = this.#note(element, attribute(element, 'URI') ?? '');
    if (uri !== expected)
      throw broken(code, this.#file, `has the ${name} "${uri}", not ${expected}`);
  }

  checkIdentifier(): void {
    const identifier = this.#noteText(this.#required('Identifier', 'bad-identifier'));
    if (identifier !== '') return;
    const message =
      `${this.#file} has an empty Identifier, as Tizen's tools write it. ` +
      'Tizen accepts that; other runtimes may not.';
    this.#examined.check.problems.push(warning('empty-identifier', message, this.#file));
  }

  checkCreated(): void {
    const element = this.#optional('Created', 'bad-time');
    if (element) this.#noteText(element);
  }

  checkExpires(now: Date): void {
    const element = this.#optional('Expires', 'bad-time');
    if (!element) return;
    const expires = parseTime(this.#noteText(element));
    if (!expires)
      throw broken('bad-time', this.#file, 'has an Expires property that is not a date');
    if (expires >= now) return;
    const fault = `expired on ${isoSeconds(expires)}, by its own Expires property`;
    throw broken('signature-expired', this.#file, fault);
  }
}

/** Throws if the properties are not signed. A fault in one of them does not hide the others'. */
export function checkProperties(parsed: SignatureFile, examined: Examined, now: Date): void {
  const { check, role } = examined;
  const properties = new Properties(signedProperties(parsed, check), examined);
  check.attempt(() => properties.checkUri('Profile', 'bad-profile', PROFILE_URI));
  check.attempt(() => properties.checkUri('Role', 'bad-role', roleUri(role)));
  check.attempt(() => properties.checkIdentifier());
  check.attempt(() => properties.checkCreated());
  check.attempt(() => properties.checkExpires(now));
}
