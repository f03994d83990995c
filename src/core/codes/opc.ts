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
    "The signature is sound, but has LibreOffice's own Ids or relationship digests.",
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
  'bad-relationships': [
    'A relationships part is malformed, or .NET could not open it.',
    'Correct what the message names.',
  ],
  'content-type-added': [
    'A Default was added for relationships, or one such as `Extension=".js"` lost its dot.',
    'None needed.',
  ],
  'key-refused-by-consumer': [
    'Visual Studio, the Hardware Lab Kit or Power BI would refuse the key or certificate.',
    'Use RSA, and for VSIX a code-signing certificate.',
  ],
  'vs-code-extension': [
    'The VSIX is for VS Code, which uses another scheme.',
    'Publish it unsigned, or sign it with `--detached`.',
  ],
  'foreign-package': [
    'It is an MSIX, APPX or NuGet package, whose consumers check another kind of signature.',
    'Use the tool that the message names, or `--detached`.',
  ],
  'dotnet-unreadable': [
    '.NET cannot read the package or a sound signature, such as one made by packseal 1.0.0.',
    'Sign again with `--replace`.',
  ],
  'hash-refused-by-consumer': [
    'A VSIX uses another hash than SHA-256, which Visual Studio calls invalid.',
    'Sign with `--hash sha256`.',
  ],
  'no-timestamp': [
    'A VSIX was signed without a timestamp, so its signature ends with the certificate.',
    'Add `--timestamp`.',
  ],
  'macros-unsigned': [
    "An Office file's macros are covered, but have no signature of the kind that lets them run.",
    'Sign the VBA project first, if they must run.',
  ],
  'unsigned-data-shown': [
    'A document displays custom XML or properties that the signature does not cover.',
    'Do not rely on its content controls or queries, or sign it again with packseal.',
  ],
  'part-renamed': [
    'A part is stored in another letter case or spelling, or in pieces.',
    'Restore it, or sign again.',
  ],
  'signature-hidden': [
    'A countersigned signature was taken off the list of signatures.',
    'Get the package again.',
  ],
  'countersigned-invalid': [
    'A countersignature covers the content only through a signature that is invalid.',
    "See that signature's problems.",
  ],
} as const satisfies CodeTable;
