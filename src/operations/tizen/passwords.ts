// The forms in which profiles.xml holds a password: as it is, scrambled, or in a .pwd file.
import { createDecipheriv } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { decodeText } from '../../core/text.ts';
import { pathFrom, type ProfileKey } from './profiles.ts';

/** Studio scrambles with Triple DES under this key. It is the same everywhere, and no secret. */
const SCRAMBLING_KEY = 'KYANINYLhijklmnopqrstuvw';
const PASSWORD_FILE = /\.pwd\s*$/i;
const LARGEST_PASSWORD_FILE = 4096;
/** How a blob of Windows' data protection starts, in base64. Only its user's login opens one. */
const WINDOWS_PROTECTED = 'AQAAANCMnd8BFdERjHoAwE';

export interface StoredPassword {
  /** What the password may be, the likeliest first. Only the key file can tell. */
  candidates: string[];
  /** Whether the profile points to the system's keyring, where packseal does not look. */
  inKeyring: boolean;
}

function unscrambled(text: string): string[] {
  try {
    const cipher = createDecipheriv('des-ede3', SCRAMBLING_KEY, null);
    const bytes = Buffer.concat([cipher.update(text, 'base64'), cipher.final()]);
    return [bytes.toString()];
  } catch {
    return [];
  }
}

function readingsOf(text: string): string[] {
  return text === '' ? [] : [...unscrambled(text), text];
}

/**
 * On Linux and macOS the path is only the name of an entry in the keyring, and the file is empty
 * or absent. On Windows the file is protected by the user's login. All of these give ''.
 */
function readPasswordFile(path: string): string {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > LARGEST_PASSWORD_FILE) return '';
    const bytes = readFileSync(path);
    const text = decodeText(bytes).replace(/[\r\n]+$/, '');
    const isProtected = [bytes.toString('base64'), text].some((form) => {
      return form.startsWith(WINDOWS_PROTECTED);
    });
    return isProtected ? '' : text;
  } catch {
    return '';
  }
}

export function storedPasswordOf({ storedPassword, profile }: ProfileKey): StoredPassword {
  if (!PASSWORD_FILE.test(storedPassword)) {
    return { candidates: readingsOf(storedPassword), inKeyring: false };
  }
  const content = readPasswordFile(pathFrom(profile, storedPassword));
  // A password may also just end like the name of such a file.
  return { candidates: [...readingsOf(content), storedPassword], inKeyring: content === '' };
}
