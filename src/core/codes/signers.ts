import type { CodeTable } from './table.ts';

export const signersCodes = {
  'key-name-invalid': [
    'The key is not spelled as any key store expects.',
    'Use one of the spellings in the message.',
  ],
  'key-not-found': [
    'The store has no such key or token.',
    'Check the name, and the account, region or token.',
  ],
  'key-ambiguous': [
    'Several tokens or keys fit the PKCS#11 URI.',
    'Add one of the listed attributes to the URI.',
  ],
  'key-disabled': [
    'The key is disabled, destroyed or not ready.',
    'Enable or restore it, or name another key.',
  ],
  'key-not-for-signing': [
    'The key cannot make RSA PKCS#1 v1.5 or ECDSA signatures: it is for encryption, for ' +
      'RSA-PSS or of another kind.',
    'Use an RSA signing key, or an ECDSA key on P-256, P-384 or P-521.',
  ],
  'key-permission-denied': [
    'The caller may not sign with the key.',
    'Grant the permission that the message names.',
  ],
  'key-credentials': [
    'There are no cloud credentials, or the service refused them.',
    "Run the cloud's login action first, in a job with `id-token: write`.",
  ],
  'key-region-missing': ['No AWS region is set.', 'Name the key by its ARN, or set `AWS_REGION`.'],
  'key-store-unavailable': [
    'The key store stayed unreachable, overloaded or silent, or its answers were damaged.',
    'Check the network, the proxy and the quota, then run again.',
  ],
  'key-store-failed': [
    'The key store or a custom Signer failed for another reason.',
    'Follow its own words, which the message quotes.',
  ],
  'public-key-hidden': [
    'The store does not show the public key, and this command needs it.',
    'Grant the permission that the message names, or give `--cert`.',
  ],
  'hash-unavailable': [
    'The key cannot sign with this hash.',
    'Use the `--hash` that the message names.',
  ],
  'signing-certificate-missing': [
    'No certificate was given, and none is stored with the key.',
    'Give `--cert`. `packseal key csr` and `packseal key self-sign` help to get one.',
  ],
  'key-certificate-mismatch': [
    "No certificate given is the key's.",
    'Give the certificate that was issued for this key. `packseal key check` tests a pair.',
  ],
  'certificate-ambiguous': [
    'Several certificates fit the key. The current, issued, code-signing one was chosen.',
    'Give only the right one in `--cert`, or remove the others from the token.',
  ],
  'timestamp-required': [
    "The key's certificate lasts only days, so a signature without a timestamp would die with it.",
    'Give `--timestamp`.',
  ],
  'signer-wrong-signature': [
    "The store returned a signature that the key's public half does not verify. Nothing was " +
      'written.',
    'Check that the name still points to the same key, then run again.',
  ],
  'pin-missing': [
    'The token needs a PIN.',
    'Set `PACKSEAL_PIN`, the `pin` input, or `pin-source` in the URI.',
  ],
  'pin-refused': [
    'The token refused the PIN. It is not tried again.',
    'Correct the PIN before running again.',
  ],
  'pin-locked': [
    'The PIN is locked or expired, or one more failure would lock it. No login was tried ' +
      'after that was known.',
    "Log in or reset the PIN with the token's own tool.",
  ],
  'pkcs11-module-failed': [
    'The PKCS#11 library, or the addon that calls it, cannot be loaded, or it crashed.',
    "Check `module-path` and the vendor's set-up. Where no addon is shipped, install a C++ " +
      'compiler.',
  ],
} as const satisfies CodeTable;
