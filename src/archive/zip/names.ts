import { isUtf8 } from 'node:buffer';
import { PacksealError, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import { ambiguous } from './zip-errors.ts';

function badName(name: string, why: string, remedy: string): PacksealError {
  return new PacksealError('bad-entry-name', `The name ${name} ${why}. ${remedy}.`, { file: name });
}

/** Names are UTF-8 with or without the flag that says so, because Info-ZIP and macOS leave it out. */
export function decodeName(raw: Buffer): string {
  const name = raw.toString();
  if (name.includes('\ufffd') && !isUtf8(raw)) {
    throw badName(
      name,
      'is in a legacy code page, which each consumer reads differently',
      'Pack it with UTF-8 names, or give packseal the folder',
    );
  }
  return name;
}

const SUSPECT = /^$|^\/|^[A-Za-z]:\/|(^|\/)\.\.?(\/|$)|\/\/|[\0\\]/;

/** Refuses a name that does not stand for exactly one place inside the package. A folder's name ends in `/`. */
export function checkName(name: string): void {
  if (!SUSPECT.test(name)) return;
  if (/^\/|^[A-Za-z]:\/|(^|\/)\.\.(\/|$)/.test(name))
    throw badName(name, 'leads out of the package', 'Pack it again from inside its folder');
  if (/[\0\\]/.test(name))
    throw badName(
      name,
      'has a backslash or a NUL, which systems read differently',
      'Rename the file',
    );
  throw badName(
    name,
    'has an empty or "." segment, which consumers refuse',
    'Pack it again with plain names, or give packseal the folder',
  );
}

function checkFoldersAreNotFiles(names: readonly string[], all: ReadonlySet<string>): void {
  const folders = new Set<string>();
  for (const name of names) {
    for (let end = name.lastIndexOf('/'); end > 0; end = name.lastIndexOf('/', end - 1)) {
      const folder = name.slice(0, end);
      if (folders.has(folder)) break;
      if (all.has(folder)) throw ambiguous(`${folder} is both a file and a folder`, folder);
      folders.add(folder);
    }
  }
}

/** Checks the names of a whole package against each other. Throws for a clash; returns warnings. */
export function checkNameSet(names: readonly string[]): Problem[] {
  const all = new Set<string>();
  const folded = new Map<string, string>();
  const warnings: Problem[] = [];
  for (const name of names) {
    if (name.endsWith('/')) continue;
    if (all.has(name)) throw ambiguous(`it has two entries named ${name}`, name);
    all.add(name);
    const key = name.normalize().toLowerCase();
    const twin = folded.get(key);
    if (twin === undefined) folded.set(key, name);
    else {
      const message = `${twin} and ${name} differ only by case or by the form of an accent, so one overwrites the other on Windows and macOS. Rename one.`;
      warnings.push(warning('similar-names', message, name));
    }
  }
  checkFoldersAreNotFiles(names, all);
  const litter = [...all].filter((name) => name.startsWith('__MACOSX/'));
  if (litter.length > 0) {
    const message = `The package holds macOS metadata (${listSome(litter, 2)}), which counts as content. To drop it, sign with --exclude __MACOSX.`;
    warnings.push(warning('macos-metadata', message));
  }
  return warnings;
}
