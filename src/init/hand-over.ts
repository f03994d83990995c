// How the packages get from the building job to the signing job, as an artifact.
import { posix } from 'node:path';
import { braceExpand } from 'minimatch';
import type { Mapping } from './yaml.ts';

const ARTIFACT = 'unsigned';
const WILDCARD = /[*?[]/;
const HIDDEN_NAME = /(^|\/)\.[^/.]/;

export interface HandOver {
  upload: Mapping;
  download: Mapping;
  /** The patterns that find the same files in the signing job. */
  files: string;
}

function isNegation(pattern: string): boolean {
  return pattern.startsWith('!');
}

/** The names of a pattern's folders up to its first wildcard, or up to its file's name. */
function fixedFolders(pattern: string): string[] {
  const folders = pattern.split('/').slice(0, -1);
  const wildcard = folders.findIndex((name) => WILDCARD.test(name));
  return wildcard < 0 ? folders : folders.slice(0, wildcard);
}

/** actions/upload-artifact drops the folders that all of its patterns start with. */
function commonRoot(patterns: string[]): string {
  const [first = [], ...others] = patterns.map(fixedFolders);
  const differing = first.findIndex((name, at) => others.some((other) => other[at] !== name));
  return (differing < 0 ? first : first.slice(0, differing)).join('/');
}

/**
 * The patterns start at the repository's root, and those of folders end in a slash. The files are
 * downloaded into a folder of their own, where they mix with nothing that is committed.
 */
export function handOver(patterns: string[], repository: string): HandOver {
  // A package is named after its folder, so the root needs a name.
  const isWholeRepository = patterns.includes('./');
  const top = isWholeRepository ? posix.join(ARTIFACT, posix.basename(repository)) : ARTIFACT;
  const moved = (pattern: string): string =>
    isNegation(pattern) ? `!${posix.join(top, pattern.slice(1))}` : posix.join(top, pattern);

  // The artifact's globs have no braces.
  const expanded = patterns.flatMap((pattern) => braceExpand(pattern));
  const included = expanded.filter((pattern) => !isNegation(pattern));
  const needsHidden = included.some((item) => item.endsWith('/') || HIDDEN_NAME.test(item));
  const upload = {
    name: ARTIFACT,
    path: [...expanded, ...(isWholeRepository ? ['!.git'] : [])].join('\n'),
    'if-no-files-found': 'error',
    'include-hidden-files': needsHidden ? true : undefined,
  };
  const download = { name: ARTIFACT, path: posix.join(top, commonRoot(included)) };
  return {
    upload: { uses: 'actions/upload-artifact@v6', with: upload },
    download: { uses: 'actions/download-artifact@v7', with: download },
    files: patterns.map(moved).join('\n'),
  };
}
