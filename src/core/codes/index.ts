import type { archivesCodes } from './archives.ts';
import type { clickOnceCodes } from './clickonce.ts';
import type { innerCodes } from './inner.ts';
import type { generalCodes } from './general.ts';
import type { githubCodes } from './github.ts';
import type { opcCodes } from './opc.ts';
import type { pkiCodes } from './pki.ts';
import type { signersCodes } from './signers.ts';
import type { signaturesCodes } from './signatures.ts';
import type { widgetCodes } from './widget.ts';
import type { xmlCodes } from './xml.ts';

/** Every problem code. A released code keeps its meaning. */
export type Code = keyof (typeof generalCodes &
  typeof archivesCodes &
  typeof clickOnceCodes &
  typeof innerCodes &
  typeof githubCodes &
  typeof signaturesCodes &
  typeof widgetCodes &
  typeof opcCodes &
  typeof pkiCodes &
  typeof signersCodes &
  typeof xmlCodes);
