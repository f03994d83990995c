// Which files of a package the user's patterns choose.
import { PacksealError } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { listSome } from '../../core/text.ts';
import { decodeOnce } from '../../formats/file-references.ts';
import type { Contents } from '../../formats/opened.ts';
import { decider } from '../inputs/exclusions.ts';

export interface InnerFile {
  /** As the package stores it. */
  name: string;
  /** As it is installed: without `%20` or `.deploy`, since tools go by the extension. */
  plainName: string;
}

/** Throws if a pattern matches nothing, since a misspelt one would leave files unsigned. */
export function chooseFiles(contents: Contents, patterns: readonly string[]): InnerFile[] {
  const candidates = contents.archive.names.map((name) => {
    const aliases = contents.aliasesOf?.(name) ?? [decodeOnce(name)];
    return { name, plainName: aliases[0] ?? name, spellings: [name, ...aliases] };
  });
  const chosenBy = (list: readonly string[]): InnerFile[] => {
    // These are files for Windows wherever they are signed, so letter case does not count.
    const decide = decider(list, 'win32');
    return candidates.filter(({ spellings }) => decide(spellings));
  };

  const idle = patterns.find((pattern) => {
    return !pattern.startsWith('!') && chosenBy([pattern]).length === 0;
  });
  const chosen = chosenBy(patterns);
  if (idle === undefined && chosen.length > 0) return chosen;
  const present = listSome(
    candidates.map(({ plainName }) => plainName),
    10,
  );
  throw new PacksealError(
    'inner-no-match',
    `${option('inner', idle ?? patterns.join(' '))} matches no file in the package, which has ` +
      `${present || 'none'}. Correct the pattern, or drop it.`,
  );
}
