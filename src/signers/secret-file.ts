import { readFileSync } from 'node:fs';
import { fileError } from '../core/errors.ts';
import { decodeText } from '../core/text.ts';

/**
 * A PIN or a token from a file, as an editor or PowerShell may have saved it, without the last line
 * end. `what` names the file in an error. Its path is not shown, since it may be the secret itself.
 */
export function readSecretFile(path: string | URL, what: string): string {
  try {
    return decodeText(readFileSync(path)).replace(/\r?\n$/, '');
  } catch (error) {
    throw fileError('read', what, { code: (error as NodeJS.ErrnoException).code });
  }
}
