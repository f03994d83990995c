import type { CodeTable } from './table.ts';

export const clickOnceCodes = {
  'clickonce-malformed': [
    'A file is not the deployment or application manifest that it should be.',
    'Publish the application again. For other XML, give `--format xml`.',
  ],
  'clickonce-identity-mismatch': [
    'Parts that must agree do not: the licence and its manifest, the publisher and the ' +
      'certificate, the key and its token, or the two manifests.',
    'Sign the deployment manifest again, with `--replace`.',
  ],
  'clickonce-half-signed': [
    'Only one of the two manifests is signed.',
    'Sign the deployment manifest with `--replace`, which signs both.',
  ],
  'clickonce-plain-signature': [
    'A manifest is signed as plain XML, which ClickOnce refuses. Its files are not checked.',
    'Sign the deployment manifest with `--replace`.',
  ],
  'clickonce-issuer-missing': [
    "A manifest holds a hash of the issuer's key, and the issuer's certificate was not given.",
    'Add it to `--cert`, even if it is a root.',
  ],
  'clickonce-unlisted-file': [
    "A warning: the version's folder holds a file that no signature covers. It is not installed.",
    'Remove it, or publish the application again.',
  ],
  'clickonce-letter-case': [
    "A warning: a file's name differs in letter case from its entry in the manifest.",
    'Rename it, unless the folder is served only from Windows.',
  ],
  'clickonce-shared-manifest': [
    'A warning: another deployment manifest holds the old hash of the application manifest.',
    'Sign that one next. The application manifest then stays as it is.',
  ],
} as const satisfies CodeTable;
