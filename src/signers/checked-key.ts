// Superseded by OpenKey in open.ts.
import type { KeyObject } from 'node:crypto';
import { settingsOf, type IdentityOptions } from './open.ts';
import * as opening from './opening/checked-key.ts';
import type { Signer } from './signer.ts';

export function checkedKey(
  signer: Signer,
  publicKey: KeyObject,
  options: IdentityOptions,
  presumedFrom?: string,
): Promise<opening.CheckedKey> {
  return opening.checkedKey(signer, { publicKey, presumedFrom }, settingsOf(options));
}
