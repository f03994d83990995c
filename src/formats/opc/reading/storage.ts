// How a signed package is stored. No signature covers that, but it decides what other readers see.
import { attempt, warning } from '../../../core/errors.ts';
import type { Problem } from '../../../core/report.ts';
import { listSome } from '../../../core/text.ts';
import { checkDotnetOpens } from '../dotnet/package-faults.ts';
import type { OpcPackage } from '../package/package.ts';
import { fileOf, relationshipsPartOf } from '../part-names.ts';
import { isXps } from '../presets.ts';
import { CONTENT_TYPES_PART, ROOT } from '../vocabulary.ts';
import { isSignatureLink, type Located } from './locate.ts';

/** `signed` are the parts whose names a signature states, and so checks itself. */
export function storageWarnings(
  pkg: OpcPackage,
  located: Located,
  signed: ReadonlySet<string>,
): Problem[] {
  const problems: Problem[] = [];
  const inPieces = isXps(pkg) ? [] : pkg.parts.inPieces;
  if (inPieces.length > 0) {
    problems.push(renamed(inPieces, 'in pieces, which only XPS readers put together'));
  }
  const misspelled = attempt([], () => misspelledParts(pkg, located, signed)) ?? [];
  if (misspelled.length > 0) {
    problems.push(renamed(misspelled, 'in another spelling than the package itself uses'));
  }
  return [...problems, ...dotnetWarnings(pkg)];
}

function renamed(parts: readonly string[], how: string): Problem {
  const files = parts.map(fileOf);
  const message = `The ZIP holds ${listSome(files)} ${how}. Restore that, or sign it again.`;
  return warning('part-renamed', message, files[0]);
}

function misspelledParts(pkg: OpcPackage, located: Located, signed: ReadonlySet<string>): string[] {
  const expected = [CONTENT_TYPES_PART];
  for (const source of pkg.relationshipsParts.values()) expected.push(relationshipsPartOf(source));
  for (const source of [ROOT, located.origin ?? ROOT, ...located.signatures]) {
    for (const link of pkg.relationshipsFrom(source)) {
      if (link.part && isSignatureLink(located, source, link)) expected.push(link.part);
    }
  }
  return expected.flatMap((name) => {
    const actual = pkg.parts.find(name) ?? name;
    return actual === name || signed.has(actual) ? [] : [actual];
  });
}

function dotnetWarnings(pkg: OpcPackage): Problem[] {
  const faults: Problem[] = [];
  attempt(faults, () => checkDotnetOpens(pkg));
  return faults.map(({ message, file }) => warning('dotnet-unreadable', message, file));
}
