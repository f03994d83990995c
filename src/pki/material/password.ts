import { PacksealError } from '../../core/errors.ts';

/** The password as given, without the line break that a secret often gains, and in each Unicode form. Then none. */
export function passwordForms(password = ''): string[] {
  const bare = password.replace(/\r?\n$/, '');
  return [...new Set([password, bare, bare.normalize('NFC'), bare.normalize('NFD'), ''])];
}

export function passwordError(label: string, password: string | undefined): PacksealError {
  const cause = password
    ? 'does not open with the password given'
    : 'is encrypted, and no password was given';
  const message = `${label} ${cause}. Set PACKSEAL_KEY_PASSWORD (for a distributor key, PACKSEAL_DISTRIBUTOR_KEY_PASSWORD), or the Action's input of that name.`;
  return new PacksealError('wrong-password', message);
}
