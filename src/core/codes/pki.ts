import type { CodeTable } from './table.ts';

export const pkiCodes = {
  'unusable-material': [
    'A file or value is damaged, or is not the certificate, key, CRL or OCSP response that its ' +
      'flag needs.',
    'The message says what it is instead. Name the right file, or export it again.',
  ],
  'wrong-password': [
    'An encrypted key or PKCS#12 file does not open.',
    'Set `PACKSEAL_KEY_PASSWORD`, or the `key-password` input.',
  ],
  'malformed-certificate': [
    'A certificate is not well-formed DER X.509.',
    'Get a fresh copy from its issuer.',
  ],
  'malformed-ecdsa-signature': [
    "A key store's answer is not an ECDSA signature on the key's curve.",
    'Check that `--cert` belongs to `--key`.',
  ],
  'request-not-signed': [
    "A key store's signature on a request or certificate does not fit its public key.",
    'Check that `--key` names one key.',
  ],
  'weak-signing-key': [
    'The signing key is too weak.',
    'Use RSA of 2048 bits or more, or ECDSA. For RSA of 1024 bits or more, `--allow-legacy` ' +
      'accepts it.',
  ],
  'incomplete-chain': [
    "The signer's certificate comes without its issuer.",
    'Add the intermediates to `--cert`.',
  ],
  'certificate-expires-soon': [
    "The signer's certificate or an issuer expires within 30 days.",
    'Renew it, and sign with `--timestamp` where the format takes one (Tizen does not).',
  ],
  'certificate-expired': [
    'A certificate in the chain had expired at the judged time.',
    'Sign with a renewed one. To verify an old package, use `--trust-timestamp` or `--at`.',
  ],
  'certificate-not-yet-valid': [
    'A certificate in the chain was not yet valid at the judged time.',
    'Check the clock and `--at`.',
  ],
  'certificate-not-for-signing': [
    "The key usage of the signer's certificate does not allow signing.",
    'Sign with a certificate that has digitalSignature.',
  ],
  'certificate-wrong-purpose': [
    'The extended key usage of the signer or of a CA excludes what the format demands.',
    'Sign with a code-signing certificate.',
  ],
  'untrusted-chain': [
    "No path leads from the signer's certificate to an anchor.",
    'If you trust the signer, pass its root or its certificate with `--trust`. Signers must ' +
      'include their intermediates.',
  ],
  'issuer-not-ca': [
    'A certificate in the chain was issued by one that may not issue.',
    'Do not trust the package. It needs a properly issued certificate.',
  ],
  'chain-constraint': [
    "The chain breaks a CA's path length, name or policy constraint.",
    'Do not trust the package. It needs a properly issued certificate.',
  ],
  'unknown-critical-extension': [
    'A certificate in the chain has a critical extension that packseal cannot honour.',
    'Ask its CA for a certificate without it.',
  ],
  'weak-chain': [
    'A CA in the chain has a weak key, or signed with a weak hash.',
    '`--allow-legacy` accepts SHA-1, DSA and RSA of 1024 bits or more. Nothing accepts MD5.',
  ],
  'certificate-revoked': [
    'A certificate in the chain is revoked.',
    'Have the package signed with another certificate.',
  ],
  'certificate-revoked-later': [
    'A certificate in the chain was retired in good order after the judged time.',
    'None: the signature stands.',
  ],
  'revocation-unknown': [
    'A `--crl` is stale, incomplete or not authentic, none covers a certificate that needs one, ' +
      'or `--revocation online` got no sound answer.',
    "Pass the issuer's current CRL, or try again later.",
  ],
  'crl-not-applied': [
    'A `--crl` applies to no certificate of the package, or could not be applied.',
    "The message says why. Give the current CRL of each certificate's issuer, and no other.",
  ],
  'revocation-data-ignored': [
    'An embedded CRL or OCSP response is malformed, too large or not authentic.',
    'Check revocation with `--crl` or `--revocation online`.',
  ],
  'timestamp-failed': [
    'No `--timestamp` server gave a sound token.',
    'Check the URL and the proxy, or add another server as a fall-back.',
  ],
  'timestamp-invalid': [
    "A signature's timestamp is malformed, badly signed or for other data.",
    'Have the package signed again.',
  ],
  'timestamp-untrusted': [
    'A timestamp is intact but not trusted, so it does not set the judged time.',
    "Pass its authority's root with `--trust-timestamp`.",
  ],
} as const satisfies CodeTable;
