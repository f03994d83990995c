import { PacksealError } from '../../core/errors.ts';

/**
 * The passwords to try: as given, without the line break that a secret often gains, in each Unicode
 * form, and then none.
 */
export function passwordForms(password = ''): string[] {
  const bare = password.replace(/\r?\n$/, '');
  return [...new Set([password, bare, bare.normalize('NFC'), bare.normalize('NFD'), ''])];
}

export function passwordError(label: string, password: string | undefined): PacksealError {
  const cause = password
    ? 'does not open with the password given'
    : 'is encrypted, and no password was given';
  return new PacksealError(
    'wrong-password',
    `${label} ${cause}. Set PACKSEAL_KEY_PASSWORD (for a distributor key, ` +
      "PACKSEAL_DISTRIBUTOR_KEY_PASSWORD), or the Action's input of that name.",
  );
}
