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
  'bad-configuration': [
    'config.xml or tizen-manifest.xml is empty or not well-formed.',
    'Mend it, and sign again.',
  ],
  'tizen-signature-missing': [
    'A device needs an author signature, and a distributor signature in signature1.xml.',
    'Countersign, or use `--distributor-key`.',
  ],
  'tizen-certificate': [
    'A device or the store would refuse the certificates.',
    'Follow the message.',
  ],
  'tizen-file-name': [
    "A space in the package's file name, or a huge signature number, can fail the install.",
    'Rename the package, or countersign with `--replace`.',
  ],
  'tizen-base64': [
    'The signature has `&#13;` inside base64, which a device refuses.',
    'Sign again with packseal.',
  ],
  'tizen-timestamp': [
    'A device rejects a signature with a timestamp, so signing leaves it out.',
    'Drop `--timestamp` for Tizen. Sign a package that has one again.',
  ],
  'tizen-revocation-data': [
    'A device rejects a signature with a CRL, so signing leaves all revocation data out.',
    'Drop `--embed-crl` and `--embed-ocsp` for Tizen. Sign a package that has some again.',
  ],
  'tizen-unsigned-object': [
    'A device rejects a signature with an Object that it does not sign.',
    'Sign again.',
  ],
  'tizen-just-issued': [
    'The certificate started within the last ten minutes, and a TV may be behind.',
    "Wait, or set the TV's clock.",
  ],
  'tizen-privilege': [
    "The app asks for a privilege above the level of its distributor's certificate.",
    'Drop the privilege, or use a certificate of that level.',
  ],
  'tizen-short-lived-key': [
    'A key that changes every few days, as in Azure Artifact Signing, cannot sign a Tizen app.',
    'Use a lasting key.',
  ],
  'device-not-listed': [
    'The distributor certificate lists devices, and `--device` is not among them.',
    'Get a certificate that lists the device.',
  ],
  'bad-tizen-profile': [
    'The file of `--profile` is no profiles.xml, or lacks the profile or key that is needed.',
    'Follow the message.',
  ],
  'revocation-data-unrelated': [
    "An `--embed-crl` or `--embed-ocsp` is about no signer's chain, and was left out.",
    "Give the data of the signer's own CAs.",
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
