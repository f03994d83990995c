// Whether the signatures that a package has will still hold when one is added or removed.
import { hasErrors, PacksealError } from '../../../core/errors.ts';
import { option } from '../../../core/spelling.ts';
import { listSome } from '../../../core/text.ts';
import { alreadySigned, wouldBreak } from '../../format.ts';
import type { OpcPackage } from '../package/package.ts';
import { selects } from '../package/relationships.ts';
import { relationshipsPartOf } from '../part-names.ts';
import type { Preset } from '../presets.ts';
import type { OpcExamination } from '../reading/examine.ts';
import { locate } from '../reading/locate.ts';
import type { PartClaim } from '../reading/manifest.ts';
import type { OpcSignature } from '../reading/signature.ts';
import { RELATIONSHIP } from '../vocabulary.ts';

export function filesOf(signatures: readonly OpcSignature[]): string[] {
  return signatures.map(({ check }) => check.file);
}

function withClaim(
  signatures: readonly OpcSignature[],
  test: (claim: PartClaim) => boolean,
): OpcSignature[] {
  return signatures.filter(({ manifest }) => manifest?.claims.some(test));
}

/** The signatures that cover the list of signatures, and so break when it changes. */
function coveringTheList(pkg: OpcPackage, signatures: readonly OpcSignature[]): OpcSignature[] {
  const { origin } = locate(pkg);
  const list = origin && pkg.parts.find(relationshipsPartOf(origin));
  const newEntry = { id: '', type: RELATIONSHIP.signature };
  return withClaim(signatures, ({ part, selector }) => {
    return part === list && (!selector || selects(selector, newEntry));
  });
}

/** A further author's signature is fine, if the earlier ones hold and will go on holding. */
export function checkRoomForAuthor(
  pkg: OpcPackage,
  preset: Preset,
  { signatures, problems }: OpcExamination,
): void {
  const broken = signatures.filter(({ check }) => hasErrors(check.problems));
  if (hasErrors(problems) || broken.length > 0) {
    const cause = broken.length > 0 ? listSome(filesOf(broken)) : (problems[0]?.message ?? '');
    throw new PacksealError(
      'already-signed',
      `It has a signature that no longer verifies (${cause}). ` +
        `Use ${option('replace')} to drop every signature.`,
    );
  }
  const fragile = preset.relationships === 'bytes' ? signatures : coveringTheList(pkg, signatures);
  if (fragile.length > 0) throw alreadySigned(filesOf(fragile), '');
}

export function checkRoomForDistributor(
  pkg: OpcPackage,
  preset: Preset,
  kept: readonly OpcSignature[],
): void {
  const fragile = coveringTheList(pkg, kept);
  if (preset.relationships !== 'bytes' && fragile.length === 0) return;
  const which = fragile.length > 0 ? listSome(filesOf(fragile)) : 'the signature of a VSIX';
  throw new PacksealError(
    'cannot-countersign',
    `A second signature would break the first, because ${which} covers the list of signatures. ` +
      `Use sign with ${option('replace')} to put yours in its place.`,
  );
}

export function checkRemovable(
  pkg: OpcPackage,
  { part, check }: OpcSignature,
  kept: readonly OpcSignature[],
): void {
  const countersigning = withClaim(kept, (claim) => claim.part === part);
  const covering = new Set([...coveringTheList(pkg, kept), ...countersigning]);
  if (covering.size > 0) throw wouldBreak(check.file, filesOf([...covering]));
}
