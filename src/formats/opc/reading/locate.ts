// Signatures are found through relationships, never by their names (rules M6.1 to M6.4).
import { checkLimit } from '../../../core/limits.ts';
import { checkSignatureCount } from '../../signature-file.ts';
import type { OpcPackage } from '../package/package.ts';
import type { Relationship } from '../package/relationships.ts';
import { fileOf, relationshipsPartOf } from '../part-names.ts';
import { CONTENT_TYPE, RELATIONSHIP, ROOT } from '../vocabulary.ts';
import { brokenRule } from './rules.ts';

export interface Located {
  origin: string | undefined;
  signatures: string[];
}

/** The kinds of part that make up the signatures of a package. */
type Kind = keyof typeof RELATIONSHIP;

const RULES: Record<Kind, string> = { origin: 'M6.1', signature: 'M6.3', certificate: 'M6.4' };

/** The part that a relationship leads to, which must exist and be typed as its kind. */
function follow(pkg: OpcPackage, source: string, relationship: Relationship, kind: Kind): string {
  const file = fileOf(relationshipsPartOf(source));
  const part = pkg.targetOf(relationship);
  if (!part) {
    const what = `leads to the ${kind} part ${relationship.target}, which is not in the package`;
    throw brokenRule(RULES[kind], file, what);
  }
  if (!pkg.isTyped(part, CONTENT_TYPE[kind])) {
    const what = `leads to ${fileOf(part)}, which is not typed as a ${kind} part`;
    throw brokenRule(RULES[kind], file, what);
  }
  return part;
}

/** With no signatures, the origin that a relationship names may be missing (rule O6.2). */
function isLeftOver(pkg: OpcPackage, toOrigin: Relationship): boolean {
  if (pkg.targetOf(toOrigin)) return false;
  return pkg.relationshipsFrom(toOrigin.part ?? ROOT, RELATIONSHIP.signature).length === 0;
}

export function locate(pkg: OpcPackage): Located {
  const [toOrigin, second] = pkg.relationshipsFrom(ROOT, RELATIONSHIP.origin);
  if (second) throw brokenRule('M6.1', '_rels/.rels', 'leads to more than one signature origin');
  if (!toOrigin || isLeftOver(pkg, toOrigin)) return { origin: undefined, signatures: [] };
  const origin = follow(pkg, ROOT, toOrigin, 'origin');
  const relationships = pkg.relationshipsFrom(origin, RELATIONSHIP.signature);
  checkSignatureCount(relationships.length, pkg.limits);
  const signatures = relationships.map((to) => follow(pkg, origin, to, 'signature'));
  return { origin, signatures: [...new Set(signatures)] };
}

/** Certificates in parts of their own, which signatures may share (rules M6.4 and O6.7). */
export function certificatePartsOf(pkg: OpcPackage, signature: string): string[] {
  const relationships = pkg.relationshipsFrom(signature, RELATIONSHIP.certificate);
  const what = `The number of certificates of ${fileOf(signature)}`;
  checkLimit(pkg.limits, 'certificates', relationships.length, what);
  return relationships.map((to) => follow(pkg, signature, to, 'certificate'));
}

/** Whether a relationship holds the signatures together, and so changes when one is added. */
export function isSignatureLink(located: Located, source: string, { type }: Relationship): boolean {
  if (source === ROOT) return type === RELATIONSHIP.origin;
  if (source === located.origin) return type === RELATIONSHIP.signature;
  return type === RELATIONSHIP.certificate && located.signatures.includes(source);
}

const SIGNATURE_FOLDERS = /^\/(package\/services\/digital-signature|_xmlsignatures)\//i;
const SIGNATURE_EXTENSIONS = /\.(psds?or|sigs|psdsxs|xml|cer)$/i;

/**
 * The signatures' own parts need no cover. But they have room for unsigned bytes, so they pass
 * only under names that no consumer takes for content.
 */
export function isNamedAsMachinery(part: string): boolean {
  return SIGNATURE_FOLDERS.test(part) && SIGNATURE_EXTENSIONS.test(part);
}

export function isPlainOrigin(pkg: OpcPackage, origin: string): boolean {
  return isNamedAsMachinery(origin) && pkg.parts.head(origin) === '';
}
