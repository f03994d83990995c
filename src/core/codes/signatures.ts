import type { CodeTable } from './table.ts';

export const signaturesCodes = {
  unsigned: ['The package has no signature.', 'Sign it, or fetch the signed copy.'],
  'digest-mismatch': [
    'A file or element changed after it was signed.',
    'Restore it, or sign again.',
  ],
  'file-missing': [
    'A signed file is gone, or is spelled differently.',
    'Restore it, or sign again.',
  ],
  'file-not-covered': [
    'A file is not covered by a signature that must cover it.',
    'Remove it, or sign again.',
  ],
  'bad-signature-value': ['No key at hand verifies the signature value.', 'Have it signed again.'],
  'no-key': ['The signature carries no key.', 'Give `--cert`, or `--hmac-key` for an HMAC.'],
  'key-not-allowed': [
    'The key is too short, or of a kind that is never accepted.',
    'Sign with RSA-2048, P-256 or stronger.',
  ],
  'algorithm-not-allowed': [
    'An algorithm or transform is unknown, broken, or not allowed in this format.',
    'Have it signed without it.',
  ],
  'signature-malformed': ["The signature breaks XML Signature's schema.", 'Have it signed again.'],
  'duplicate-id': [
    'Two elements share an Id, as in a wrapping attack.',
    'Do not trust it; have it signed again.',
  ],
  'bad-reference': ['A Reference has no URI, or names nothing.', 'Have it signed again.'],
  'reference-outside': ['A Reference leads out of the package.', 'Have it signed again.'],
  'reference-unresolved': [
    'A Reference names outside content, which is never fetched.',
    'Give a local copy with `--resolve URI=FILE`.',
  ],
  'xml-malformed': [
    'A file is not well-formed XML 1.0 in a known encoding.',
    'Correct it, or get it again.',
  ],
  'xml-doctype': ['A file has a DOCTYPE.', 'Remove it, or sign the file with `--detached`.'],
  'no-trust-anchor': [
    'The signature is intact, but no anchor was given for it.',
    'Add `--trust`, or use `--integrity-only`.',
  ],
  'role-missing': [
    'A required role has no trusted signature.',
    'Have that party sign, or correct the anchors.',
  ],
  'legacy-algorithm': [
    'SHA-1, DSA or an RSA key under 2048 bits is in use.',
    'Have it signed again, or pass `--allow-legacy`.',
  ],
  'author-changed': [
    'The author key is not that of `--same-author-as`.',
    'Sign with the earlier key.',
  ],
  'author-certificate-changed': [
    "A Tizen author's key is that of the earlier release, but the certificate is another.",
    'Sign with the earlier certificate, or try the update on a device.',
  ],
  'strict-warning': [
    '`--strict` is given, and there is a warning that `--accept` does not name.',
    'Mend the cause of the warning, or accept its code.',
  ],
  'no-earlier-author': [
    'The package of `--same-author-as` has no intact author signature.',
    'Give the release as it was published.',
  ],
  'already-signed': [
    'Signing would break or overwrite a signature.',
    'Use `--replace`, or `countersign`.',
  ],
  'signatures-dropped': ['`--replace` removed signatures.', 'None needed.'],
  'cannot-countersign': ['There is no signature yet, or the format holds only one.', 'Use `sign`.'],
  'no-such-signature': [
    '`--only` names no signature of the package.',
    'Use a name that `inspect` shows.',
  ],
  'signature-in-use': ['Removing a signature would break another that covers it.', 'Remove both.'],
} as const satisfies CodeTable;
