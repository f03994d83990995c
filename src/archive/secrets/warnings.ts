import { warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { ArchiveOptions } from '../archive.ts';
import type { Secret } from './secrets.ts';

/** A warning for each file that holds a secret, unless the user has named it as one to keep. */
export function packedSecretWarnings(
  files: readonly { name: string; secret: Secret | undefined }[],
  excluded: ArchiveOptions['excluded'],
): Problem[] {
  return files.flatMap(({ name, secret }) => {
    if (!secret || excluded?.(name) === false) return [];
    const message =
      `${name} holds ${secret}, which anyone who has the package can take. Remove it, and ` +
      `replace it if it was published. If it is meant, add ${option('exclude', `'!${name}'`)}.`;
    return [warning('secret-in-package', message, name)];
  });
}
