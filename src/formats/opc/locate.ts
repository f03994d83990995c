// Signatures are found through relationships, never by their names (M6.1 to M6.4).
import { ContentError } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import { checkSignatureCount } from '../signature-file.ts';
import type { OpcPackage } from './package.ts';
import { relationshipsPartOf } from './part-names.ts';
import type { Relationship } from './relationships.ts';
import { CONTENT_TYPE, RELATIONSHIP, ROOT } from './vocabulary.ts';

export interface Located {
  origin: string | undefined;
  signatures: string[];
}

export function brokenRule(rule: string, file: string, what: string): ContentError {
  return new ContentError(
    'opc-rule',
    `${file} ${what} (rule ${rule} of Open Packaging). Have the package signed again.`,
    { file },
  );
}

function targetAs(
  pkg: OpcPackage,
  source: string,
  relationship: Relationship,
  kind: keyof typeof RELATIONSHIP,
  rule: string,
): string {
  const file = relationshipsPartOf(source).slice(1);
  const part = pkg.targetOf(relationship);
  if (!part)
    throw brokenRule(
      rule,
      file,
      `leads to the ${kind} part ${relationship.target}, which is not in the package`,
    );
  if (pkg.types.typeOf(part)?.toLowerCase() !== CONTENT_TYPE[kind])
    throw brokenRule(rule, file, `leads to ${part.slice(1)}, which is not typed as a ${kind} part`);
  return part;
}

export function locate(pkg: OpcPackage): Located {
  const [toOrigin, second] = pkg.relationshipsFrom(ROOT, RELATIONSHIP.origin);
  if (second) throw brokenRule('M6.1', '_rels/.rels', 'leads to more than one signature origin');
  // O6.2: with no signatures the origin may be missing.
  if (
    !toOrigin ||
    (pkg.relationshipsFrom(toOrigin.part ?? ROOT, RELATIONSHIP.signature).length === 0 &&
      !pkg.targetOf(toOrigin))
  ) {
    return { origin: undefined, signatures: [] };
  }
  const origin = targetAs(pkg, ROOT, toOrigin, 'origin', 'M6.1');
  const relationships = pkg.relationshipsFrom(origin, RELATIONSHIP.signature);
  checkSignatureCount(relationships.length, pkg.limits);
  return {
    origin,
    signatures: [
      ...new Set(
        relationships.map((relationship) =>
          targetAs(pkg, origin, relationship, 'signature', 'M6.3'),
        ),
      ),
    ],
  };
}

/** M6.4 and O6.7: certificates in parts of their own, which signatures may share. */
export function certificatePartsOf(pkg: OpcPackage, signature: string): string[] {
  const relationships = pkg.relationshipsFrom(signature, RELATIONSHIP.certificate);
  checkLimit(
    pkg.limits,
    'certificates',
    relationships.length,
    `The number of certificates of ${signature.slice(1)}`,
  );
  return relationships.map((relationship) =>
    targetAs(pkg, signature, relationship, 'certificate', 'M6.4'),
  );
}

/** Whether a relationship is one of those that hold the signatures together, and so changes when one is added. */
export function isSignatureLink(
  { origin, signatures }: Located,
  source: string,
  { type }: Relationship,
): boolean {
  if (source === ROOT) return type === RELATIONSHIP.origin;
  return source === origin
    ? type === RELATIONSHIP.signature
    : type === RELATIONSHIP.certificate && signatures.includes(source);
}
