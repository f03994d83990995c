import { readFileSync } from 'node:fs';
import { fileError } from '../core/errors.ts';

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : 'utf-8';
}

/**
 * A PIN or a token from a file, as an editor or PowerShell may have saved it, without the last line
 * end. `what` names the file in an error. Its path is not shown, since it may be the secret itself.
 */
export function readSecretFile(path: string | URL, what: string): string {
  try {
    const bytes = readFileSync(path);
    return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r?\n$/, '');
  } catch (error) {
    throw fileError('read', what, { code: (error as NodeJS.ErrnoException).code });
  }
}
