import type { Handle } from 'pkcs11js';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import { listSome } from '../../core/text.ts';
import { CKF } from './constants.ts';
import { CallError } from './errors.ts';
import type { Module } from './module.ts';
import { spell, TOKEN_ATTRIBUTES, type TokenAttributes } from './uri.ts';

export interface Token {
  slot: Handle;
  flags: number;
  attributes: Required<TokenAttributes>;
}

/** Fixed-width fields are padded with spaces, and by some libraries with zeros. */
const unpad = (text: string): string => text.replace(/\0.*/s, '').trimEnd();

/** A CK_ULONG is four bytes on Windows and eight elsewhere. */
export const ulong = (bytes: Buffer): bigint =>
  bytes.length === 8 ? bytes.readBigUInt64LE() : BigInt(bytes.readUInt32LE());

async function listTokens(module: Module): Promise<Token[]> {
  const library = await module.call('C_GetInfo');
  const tokens: Token[] = [];
  for (const slot of await module.call('C_GetSlotList', true)) {
    const token = await module.call('C_GetTokenInfo', slot).catch((error: unknown) => {
      // Another reader may hold a card that this library cannot read.
      if (CallError.is(error, 'CKR_TOKEN_NOT_RECOGNIZED', 'CKR_TOKEN_NOT_PRESENT'))
        return undefined;
      throw error;
    });
    if (!token || !(token.flags & CKF.TOKEN_INITIALIZED)) continue;
    const reader = await module.call('C_GetSlotInfo', slot);
    const attributes = {
      token: unpad(token.label),
      serial: unpad(token.serialNumber),
      manufacturer: unpad(token.manufacturerID),
      model: unpad(token.model),
      'slot-id': ulong(slot).toString(),
      'slot-description': unpad(reader.slotDescription),
      'slot-manufacturer': unpad(reader.manufacturerID),
      'library-manufacturer': unpad(library.manufacturerID),
      'library-description': unpad(library.libraryDescription),
      'library-version': `${library.libraryVersion.major}.${library.libraryVersion.minor}`,
    };
    tokens.push({ slot, flags: token.flags, attributes });
  }
  return tokens;
}

function candidates(tokens: Token[]): string {
  const spelt = tokens.map(({ attributes: a }) =>
    spell({ token: a.token, serial: a.serial, 'slot-id': a['slot-id'] }),
  );
  return listSome(spelt, 10);
}

/** The one token that fits. Never a guess: a PIN sent to the wrong token counts as a failure there. */
export async function findToken(module: Module, wanted: TokenAttributes): Promise<Token> {
  const tokens = await listTokens(module);
  const matches = tokens.filter(({ attributes }) =>
    TOKEN_ATTRIBUTES.every(
      (name) => wanted[name] === undefined || unpad(wanted[name]) === attributes[name],
    ),
  );
  if (matches.length > 1) {
    throw new PacksealError(
      'key-ambiguous',
      `Several tokens fit the PKCS#11 URI. Name one of: ${candidates(matches)}.`,
    );
  }
  if (matches[0]) return matches[0];
  throw new ServiceError(
    'key-not-found',
    tokens.length > 0
      ? `${module.path} has no token with ${spell(wanted)}. Name one of: ${candidates(tokens)}.`
      : `${module.path} shows no token. Connect one, or check the library's own configuration.`,
  );
}
