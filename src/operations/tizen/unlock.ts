// Makes one key of a profile ready to open: finds its password, and gathers its certificates.
import { existsSync } from 'node:fs';
import { PacksealError } from '../../core/errors.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { loadPrivateKey } from '../../pki/material/material.ts';
import { type StoredPassword, storedPasswordOf } from './passwords.ts';
import { badProfile, type ProfileKey } from './profiles.ts';

/** The user's own password for a key, which counts where the profile's does not open it. */
export interface Fallback {
  password: string | undefined;
  /** The environment variable for it, which messages name. */
  variable: string;
}

export interface Unlocked {
  password: string | undefined;
  /** The files of its authorities' certificates. */
  cert: string[];
}

function whyLocked({ candidates, inKeyring }: StoredPassword): string {
  if (inKeyring) {
    return "Tizen Studio keeps its password in the system's keyring, which packseal does not read";
  }
  return candidates.length > 0 ? "the profile's password is wrong" : 'the profile has no password';
}

function locked(key: ProfileKey, stored: StoredPassword, fallback: Fallback): PacksealError {
  const tried = fallback.password ? ' The password that was given does not open it either.' : '';
  const message =
    `${key.label} ${key.file} does not open: ${whyLocked(stored)}.${tried} ` +
    `Set ${fallback.variable}, or the Action's input of that name.`;
  return new PacksealError('wrong-password', message);
}

function missingFile({ label }: ProfileKey, path: string): PacksealError {
  return badProfile(
    `${label} needs ${path}, which does not exist. Copy that file here and correct its path in ` +
      'the profile, where a relative path starts at profiles.xml.',
  );
}

/**
 * Profiles point into the SDK for their CA files. Where the SDK is gone, that does no harm as long
 * as the key file carries its issuer too.
 */
function authorityFiles(key: ProfileKey, carried: readonly Certificate[]): string[] {
  const missing = key.authorities.find((path) => !existsSync(path));
  if (missing !== undefined && carried.length < 2) throw missingFile(key, missing);
  return key.authorities.filter((path) => existsSync(path));
}

export async function unlock(key: ProfileKey, fallback: Fallback): Promise<Unlocked> {
  if (!existsSync(key.file)) throw missingFile(key, key.file);
  const stored = storedPasswordOf(key);
  for (const password of [...stored.candidates, fallback.password]) {
    try {
      const { certificates } = await loadPrivateKey(key.file, key.label, password);
      return { password, cert: authorityFiles(key, certificates) };
    } catch (error) {
      if (!(error instanceof PacksealError) || error.code !== 'wrong-password') throw error;
    }
  }
  throw locked(key, stored, fallback);
}
