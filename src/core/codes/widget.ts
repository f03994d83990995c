import type { CodeTable } from './table.ts';

export const widgetCodes = {
  'bad-properties-object': [
    'The signature does not sign exactly one Object with one SignatureProperties.',
    'Sign again.',
  ],
  'bad-profile': ['The Profile property is missing, repeated or wrong.', 'Sign again.'],
  'bad-role': [
    "The Role property is missing, repeated, or does not fit the file's name.",
    'Sign again.',
  ],
  'bad-identifier': ['The Identifier property is missing or repeated.', 'Sign again.'],
  'empty-identifier': [
    "The Identifier is empty, as Tizen's tools write it.",
    'None needed for Tizen.',
  ],
  'bad-time': ['Created or Expires is repeated, or Expires is not a date.', 'Sign again.'],
  'signature-expired': ["The signature's own Expires property has passed.", 'Sign again.'],
  'no-author-signature': [
    'A widget without an author signature was countersigned.',
    'Have the author sign first.',
  ],
  'no-configuration': [
    'The widget has no config.xml at its root.',
    'Pack it from inside its folder.',
  ],
  'tizen-signature-missing': [
    'A device needs both an author and a distributor signature.',
    'Countersign, or use `--distributor-key`.',
  ],
  'tizen-certificate': [
    'A device or the store would refuse the certificates.',
    'Follow the message.',
  ],
  'tizen-file-name': [
    "A space in the package's file name can fail the install.",
    'Rename the package.',
  ],
  'tizen-base64': [
    'The signature has `&#13;` inside base64, which a device refuses.',
    'Sign again with packseal.',
  ],
  'tizen-timestamp': [
    'Devices are untested with a timestamp.',
    'Try an install before you release.',
  ],
  'bad-manifest': ['A signature does not sign the one Manifest of signature.xml.', 'Sign again.'],
  'signature-not-first': [
    'A signature of the Manifest scheme is not among the first entries.',
    'Sign again.',
  ],
  'mixed-schemes': [
    'The package has signatures of both widget schemes.',
    'Sign again with `--replace`.',
  ],
} as const satisfies CodeTable;
