import type { CodeTable } from './table.ts';

export const xmlCodes = {
  'partial-coverage': [
    'A signature leaves part of the document out.',
    'Rely only on the signed bytes, or have all of it signed.',
  ],
  'xml-not-portable': [
    'Other verifiers would read the document differently, by its encoding or a relative namespace.',
    'Save it as UTF-8 with absolute namespaces, or use `--detached`.',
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
