import { archivesCodes } from './archives.ts';
import { clickOnceCodes } from './clickonce.ts';
import { generalCodes } from './general.ts';
import { githubCodes } from './github.ts';
import { innerCodes } from './inner.ts';
import { opcCodes } from './opc.ts';
import { pkiCodes } from './pki.ts';
import { signaturesCodes } from './signatures.ts';
import { signersCodes } from './signers.ts';
import { widgetCodes } from './widget.ts';
import { xmlCodes } from './xml.ts';

/** The tables of codes, by their headings in docs/problems.md. */
export const CODE_TABLES = {
  'Usage and files': generalCodes,
  'Archives and folders': archivesCodes,
  'Inner files': innerCodes,
  'Signatures and policy': signaturesCodes,
  'Certificates, revocation and timestamps': pkiCodes,
  'Key stores': signersCodes,
  'Widgets and Tizen': widgetCodes,
  'Open Packaging': opcCodes,
  ClickOnce: clickOnceCodes,
  'Plain XML': xmlCodes,
  GitHub: githubCodes,
};

type Heading = keyof typeof CODE_TABLES;

/** Every problem code. A released code keeps its meaning. */
export type Code = { [Each in Heading]: keyof (typeof CODE_TABLES)[Each] }[Heading];

export function isCode(word: string): word is Code {
  return Object.values(CODE_TABLES).some((table) => Object.hasOwn(table, word));
}
