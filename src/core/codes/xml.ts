import type { CodeTable } from './table.ts';

export const xmlCodes = {
  'partial-coverage': [
    'A signature leaves part of the document out.',
    'Rely only on the signed bytes, or have all of it signed.',
  ],
  'unsigned-content': [
    'A signature holds an Object or other markup that it does not sign and does not need.',
    'Do not rely on that content. Sign again to be rid of it.',
  ],
  'not-evaluated': [
    'A signature carries long-term XAdES data, such as an archive timestamp, that was passed over.',
    'Use a XAdES validator if your verdict must rest on it.',
  ],
  'countersignature-only': [
    'A XAdES countersignature signs the value of another signature, and not the document.',
    'Trust the signer of the document too.',
  ],
  'filter-ignored': [
    "A countersignature's digest holds only without its XPath filter. Strict verifiers refuse it.",
    'Have it countersigned again if they matter.',
  ],
  'signature-moved': [
    'An enveloped signature stands inside a value, or not where its signer put it.',
    'Get the document again.',
  ],
  'signature-misplaced': [
    'An enveloped signature stands at an unusual place, and its place is not signed.',
    'Check that the document means it to be there.',
  ],
  'value-divided': [
    'An unsigned comment or CDATA markup divides a text, so some parsers read only a part of it.',
    'Read the whole text, or take the markup out.',
  ],
  'xml-not-portable': [
    'Other verifiers would refuse the document, for its encoding, a namespace or a name.',
    'Follow the message, or use `--detached`.',
  ],
  'detached-not-checked': [
    'A detached signature lies beside a package, whose own signatures were checked instead.',
    'Pass `--detached` to check it.',
  ],
  'hmac-truncated': ['An HMAC is cut below half of its hash or 80 bits.', 'Have it signed again.'],
  'bad-transform': [
    'An XPath filter or base64 transform cannot be applied.',
    'Have it signed again.',
  ],
} as const satisfies CodeTable;
