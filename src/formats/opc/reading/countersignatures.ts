// Signatures that cover other signatures.
import { failure, hasErrors } from '../../../core/errors.ts';
import { fileOf } from '../part-names.ts';
import type { OpcSignature } from './signature.ts';

/** .NET's own countersignature covers the earlier signatures, and none of the content. */
function coversOnlySignatures({ manifest }: OpcSignature): boolean {
  return manifest?.claims.every(({ part }) => manifest.countersigned.has(part)) ?? false;
}

/** The signatures through which one that covers no content vouches for it. None for any other. */
export function reliedOn(signature: OpcSignature, all: readonly OpcSignature[]): OpcSignature[] {
  const reached = new Set([signature]);
  // A set's iterator also visits what is added on the way.
  for (const current of reached) {
    if (!coversOnlySignatures(current)) continue;
    for (const other of all) {
      if (current.manifest?.countersigned.has(other.part)) reached.add(other);
    }
  }
  reached.delete(signature);
  return [...reached];
}

/** The list of signatures is unsigned, so an entry could be taken from it to hide the author. */
export function checkNoneHidden(signature: OpcSignature, all: readonly OpcSignature[]): void {
  const { check, manifest } = signature;
  for (const { part } of manifest?.claims ?? []) {
    if (!manifest?.countersigned.has(part)) continue;
    if (all.some((other) => other.part === part)) continue;
    const message =
      `${check.file} countersigns ${fileOf(part)}, which the package no longer lists among its ` +
      'signatures. Get the package again, or have it signed again.';
    check.problems.push(failure('signature-hidden', message, fileOf(part)));
  }
}

/** A countersignature is as sound, and its hashes are as strong, as those that it relies on. */
export function checkReliedOn({ check }: OpcSignature, earlier: readonly OpcSignature[]): void {
  for (const other of earlier) {
    for (const hash of other.check.hashes) check.hashes.add(hash);
  }
  const broken = earlier.find((other) => hasErrors(other.check.problems));
  if (!broken) return;
  const message =
    `${check.file} covers the content only through ${broken.check.file}, which is invalid. ` +
    "See that signature's problems.";
  check.problems.push(failure('countersigned-invalid', message, broken.check.file));
}
