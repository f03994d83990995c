import type { SigningHash } from '../../core/algorithms.ts';
import { XML_DECLARATION } from '../../xml/markup.ts';
import {
  C14N_10,
  C14N_11,
  EXCLUSIVE,
  PACKAGE_HASHES,
  type Profile,
} from '../../xmldsig/algorithms.ts';
import { encodeSegments } from '../file-references.ts';

export const WIDGET_PROFILE: Profile = {
  noun: 'a widget signature',
  canonicalizations: [C14N_10, C14N_11, EXCLUSIVE],
  keyTypes: ['rsa', 'ecdsa', 'dsa'],
  hashes: PACKAGE_HASHES,
};

/** How a signature is written. Reading is the same for both. */
export interface WidgetPreset {
  hash: SigningHash;
  canonicalization: string;
  /** Makes the URI of a file. */
  encode: (name: string) => string;
  /** What stands before the Signature element. */
  declaration: string;
}

export const WIDGET_PRESETS = {
  widget: {
    hash: 'sha256',
    canonicalization: C14N_11,
    encode: encodeSegments,
    declaration: XML_DECLARATION,
  },
  // These are Tizen Studio's choices.
  tizen: {
    hash: 'sha512',
    canonicalization: EXCLUSIVE,
    encode: encodeURIComponent,
    declaration: '',
  },
} satisfies Record<string, WidgetPreset>;
