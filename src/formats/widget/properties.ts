// The signature properties of a widget signature (Widgets DigSig, sections 8 and 9).
import { isoSeconds, parseTime } from '../../core/clock.ts';
import type { Code } from '../../core/codes/index.ts';
import { ContentError, warning } from '../../core/errors.ts';
import type { Role } from '../../core/report.ts';
import { tag, textTag } from '../../xml/markup.ts';
import { attribute, select, textOf, type XmlElement } from '../../xml/tree.ts';
import { DS } from '../../xmldsig/algorithms.ts';
import type { Examined } from '../format.ts';
import type { SignatureFile } from '../signature-file.ts';

const DSP = 'http://www.w3.org/2009/xmldsig-properties';
const PROFILE_URI = 'http://www.w3.org/ns/widgets-digsig#profile';
const roleUri = (role: Role): string => `http://www.w3.org/ns/widgets-digsig#role-${role}`;

export function propertiesObject(
  signatureId: string,
  role: Role,
  identifier: string,
  created: Date,
): string {
  const properties = {
    profile: tag('dsp:Profile', { URI: PROFILE_URI }),
    role: tag('dsp:Role', { URI: roleUri(role) }),
    identifier: textTag('dsp:Identifier', identifier),
    created: textTag('dsp:Created', isoSeconds(created)),
  };
  const list = Object.entries(properties).map(([Id, content]) =>
    tag('SignatureProperty', { Id, Target: `#${signatureId}` }, content),
  );
  return tag(
    'Object',
    { Id: 'prop' },
    tag('SignatureProperties', { 'xmlns:dsp': DSP }, list.join('')),
  );
}

function broken(code: Code, file: string, what: string): ContentError {
  return new ContentError(code, `${file} ${what}. Sign the package again.`, { file });
}

/** Section 9: a single same-document reference, to an Object of this signature with one SignatureProperties. */
function signedProperties({ signature, ids }: SignatureFile, { check }: Examined): XmlElement[] {
  const [reference, ...others] = signature.references.filter(({ uri }) => uri?.startsWith('#'));
  const bad = (what: string): ContentError => broken('bad-properties-object', check.file, what);
  if (!reference)
    throw bad(
      signature.objects.length > 0
        ? 'does not sign its Object of signature properties'
        : 'has no Object of signature properties',
    );
  if (others.length > 0) throw bad('has more than one same-document Reference');
  const object = ids.find(reference.uri?.slice(1) ?? '');
  if (!object || !signature.objects.includes(object))
    throw bad(`refers to ${reference.uri ?? ''}, which is not one of its Objects`);
  check.checkElement(reference, object);
  const lists = select(object, DS, 'SignatureProperties');
  if (lists.length !== 1)
    throw bad(`has ${lists.length} SignatureProperties in its signed Object, not one`);
  return select(object, DS, 'SignatureProperties', 'SignatureProperty');
}

export function checkProperties(parsed: SignatureFile, examined: Examined, now: Date): void {
  const { check, role, properties } = examined;
  const { file } = check;
  const all = signedProperties(parsed, examined);
  const rule = (
    local: string,
    code: Code,
    required: boolean,
    test: (element: XmlElement) => string | undefined,
  ): void => {
    check.attempt(() => {
      const [element, second] = all.flatMap((property) => select(property, DSP, local));
      if (second) throw broken(code, file, `has more than one ${local} property`);
      if (!element && required) throw broken(code, file, `has no ${local} property`);
      const fault = element && test(element);
      if (fault) throw broken(code, file, fault);
    });
  };
  const uriIs = (name: string, expected: string) => (element: XmlElement) => {
    const uri = (properties[name] = attribute(element, 'URI') ?? '');
    return uri === expected ? undefined : `has the ${element.local} "${uri}", not ${expected}`;
  };
  const text = (name: string, element: XmlElement): string =>
    (properties[name] = textOf(element).trim());

  rule('Profile', 'bad-profile', true, uriIs('profile', PROFILE_URI));
  rule('Role', 'bad-role', true, uriIs('role', roleUri(role)));
  rule('Identifier', 'bad-identifier', true, (element) => {
    if (text('identifier', element)) return undefined;
    check.problems.push(
      warning(
        'empty-identifier',
        `${file} has an empty Identifier, as Tizen's tools write it. Tizen accepts that; other runtimes may not.`,
        file,
      ),
    );
    return undefined;
  });
  rule('Created', 'bad-time', false, (element) => void text('created', element));
  rule('Expires', 'bad-time', false, (element) => {
    const expires = parseTime(text('expires', element));
    if (expires && expires < now)
      throw broken(
        'signature-expired',
        file,
        `expired on ${isoSeconds(expires)}, by its own Expires property`,
      );
    return expires ? undefined : 'has an Expires property that is not a date';
  });
}
