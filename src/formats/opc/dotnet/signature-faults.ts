// What keeps .NET's verifier (PackageDigitalSignatureManager) from reading a sound signature.
// Most of it is spelling that canonicalization hides, so no digest shows it.
import { glance } from '../../../xml/encoding.ts';
import { attribute, select, textOf, type XmlElement } from '../../../xml/tree.ts';
import { DS } from '../../../xmldsig/algorithms.ts';
import { SIGNATURE_NS } from '../vocabulary.ts';
import { encodingFault } from './package-faults.ts';

/** The first reason why .NET cannot parse a signature part with this package Object, if any. */
export function signatureFault(bytes: Buffer, packageObject: XmlElement): string | undefined {
  return encodingFault(bytes) ?? surroundingsFault(bytes) ?? packageObjectFault(packageObject);
}

const STARTS_AT_ONCE = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?(<\?xml\s[^>]*>)?<[^?!]/;
const ENDS_AT_ONCE = /Signature\s*>$/;

function surroundingsFault(bytes: Buffer): string | undefined {
  const alone =
    STARTS_AT_ONCE.test(glance(bytes.subarray(0, 400))) &&
    ENDS_AT_ONCE.test(glance(bytes.subarray(-400)));
  return alone ? undefined : 'it has white space or markup outside its Signature element';
}

function packageObjectFault(object: XmlElement): string | undefined {
  if (attribute(object, 'Id') !== 'idPackageObject') return 'its package Object has another Id';
  if (object.children.length !== 2) return 'it has white space or a comment in its package Object';
  for (const reference of select(object, DS, 'Manifest', 'Reference')) {
    const fault = referenceFault(reference);
    if (fault) return fault;
  }
  const times = select(object, DS, 'SignatureProperties', 'SignatureProperty').flatMap((property) =>
    select(property, SIGNATURE_NS, 'SignatureTime', 'Value'),
  );
  const tooFine = times.some((time) => /\.\d\d/.test(textOf(time)));
  return tooFine ? 'its time has more than one fractional digit' : undefined;
}

function referenceFault(reference: XmlElement): string | undefined {
  if (reference.attributes.length !== 1) return 'a Reference has an attribute other than URI';
  return childrenFault(reference);
}

/** .NET takes the end tag of an empty element in a Reference for the end of its parent. */
function childrenFault(parent: XmlElement): string | undefined {
  for (const child of parent.children) {
    if (child.type !== 'element') continue;
    if (child.local === 'DigestValue') {
      if (/\s/.test(textOf(child))) return 'a DigestValue has white space in it';
    } else if (child.children.some(({ type }) => type === 'element')) {
      const fault = childrenFault(child);
      if (fault) return fault;
    } else if (child.contentStart !== child.end) {
      return `an empty ${child.local} has an end tag`;
    }
  }
  return undefined;
}
