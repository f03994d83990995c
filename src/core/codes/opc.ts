import type { CodeTable } from './table.ts';

export const opcCodes = {
  'opc-rule': [
    'A signature breaks the rule of Open Packaging that the message names.',
    'Have it signed again.',
  ],
  'content-type-mismatch': [
    "A part's content type changed after it was signed.",
    'Restore it, or sign again.',
  ],
  'relationship-not-covered': [
    'Content is reached through a relationship that should be signed and is not.',
    'Remove it, or sign again.',
  ],
  'parts-not-covered': [
    'Some parts are unsigned, in a kind of package that allows that.',
    'Do not rely on them, or sign again.',
  ],
  'certificate-swapped': [
    'The certificate is not the one that the XAdES properties name.',
    'Have it signed again.',
  ],
  'libreoffice-signature': [
    'The signature is sound, but has the Ids or relationship digests of LibreOffice, which are not standard.',
    'Sign again if strict verifiers must accept it.',
  ],
  'bad-part-name': [
    'Open Packaging does not allow a name.',
    'Rename the part, or store it under the escaped name.',
  ],
  'bad-content-types': [
    '`[Content_Types].xml` is missing or malformed, or leaves a part untyped.',
    'Correct it, or use `--exclude`.',
  ],
  'bad-relationships': ['A relationships part is malformed.', 'Build the package again.'],
  'content-type-added': [
    'A Default was added, as for `Extension=".js"` with its dot.',
    'None needed.',
  ],
  'key-refused-by-consumer': [
    'Visual Studio or the Hardware Lab Kit would refuse the key or certificate.',
    'Use RSA, and for VSIX a code-signing certificate.',
  ],
  'vs-code-extension': [
    'The VSIX is for VS Code, which uses another scheme.',
    'Publish it unsigned, or sign it with `--detached`.',
  ],
} as const satisfies CodeTable;
