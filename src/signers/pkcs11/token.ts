// Finds the one token that a URI selects.
import type { Handle, ModuleInfo } from 'pkcs11js';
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

interface Slots {
  tokens: Token[];
  /** Each slot that could not be read, with the library's answer. */
  faults: string[];
}

/** Fixed-width fields are padded with spaces, and by some libraries with zeros. */
const unpad = (text = ''): string => text.replace(/\0.*/s, '').trimEnd();

/** A CK_ULONG is four bytes on Windows and eight elsewhere. */
export function ulong(bytes: Buffer): bigint {
  return bytes.length === 8 ? bytes.readBigUInt64LE() : BigInt(bytes.readUInt32LE());
}

/** Undefined if the library refuses the call. If it has crashed or hangs, that is still thrown. */
async function unlessRefused<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof CallError) return undefined;
    throw error;
  }
}

/** Undefined for a blank token, such as the spare one that SoftHSM2 always lists. */
async function readToken(
  module: Module,
  library: ModuleInfo,
  slot: Handle,
): Promise<Token | undefined> {
  const token = await module.call('C_GetTokenInfo', slot);
  if (!(token.flags & CKF.TOKEN_INITIALIZED)) return undefined;
  const reader = await unlessRefused(module.call('C_GetSlotInfo', slot));
  const attributes = {
    token: unpad(token.label),
    serial: unpad(token.serialNumber),
    manufacturer: unpad(token.manufacturerID),
    model: unpad(token.model),
    'slot-id': ulong(slot).toString(),
    'slot-description': unpad(reader?.slotDescription),
    'slot-manufacturer': unpad(reader?.manufacturerID),
    'library-manufacturer': unpad(library.manufacturerID),
    'library-description': unpad(library.libraryDescription),
    'library-version': `${library.libraryVersion.major}.${library.libraryVersion.minor}`,
  };
  return { slot, flags: token.flags, attributes };
}

/** With `slotId`, no other slot is touched, so not even one that hangs can get in the way. */
async function readSlots(module: Module, slotId: string | undefined): Promise<Slots> {
  const library = await module.call('C_GetInfo');
  // To list only the slots with a token, a library asks each reader, and may fail with any of them.
  const occupied = await unlessRefused(module.call('C_GetSlotList', true));
  const all = occupied ?? (await module.call('C_GetSlotList', false));
  const named = all.filter((slot) => ulong(slot).toString() === slotId);
  const slots: Slots = { tokens: [], faults: [] };
  for (const slot of named.length > 0 ? named : all) {
    try {
      const token = await readToken(module, library, slot);
      if (token) slots.tokens.push(token);
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      // An empty reader, or one with a card of another kind, holds nothing that was meant.
      if (CallError.is(error, 'CKR_TOKEN_NOT_RECOGNIZED', 'CKR_TOKEN_NOT_PRESENT')) continue;
      slots.faults.push(`slot ${ulong(slot).toString()} (${error.returned})`);
    }
  }
  return slots;
}

function fits({ attributes }: Token, wanted: TokenAttributes): boolean {
  return TOKEN_ATTRIBUTES.every(
    (name) => wanted[name] === undefined || unpad(wanted[name]) === attributes[name],
  );
}

function nameOneOf(tokens: readonly Token[]): string {
  const names = tokens.map(({ attributes }) => {
    const { token, serial } = attributes;
    return spell({ token, serial, 'slot-id': attributes['slot-id'] });
  });
  return `Name one of: ${listSome(names, 10)}.`;
}

function notFound(library: string, { tokens, faults }: Slots, wanted: TokenAttributes): Error {
  if (faults.length > 0) {
    const others = tokens.length > 0 ? ` Or use another token. ${nameOneOf(tokens)}` : '';
    return new ServiceError(
      'key-store-unavailable',
      `${library} cannot read ${listSome(faults)}, and no other token fits the URI. ` +
        `Check that the token is connected and free.${others}`,
    );
  }
  const message =
    tokens.length > 0
      ? `${library} has no token with ${spell(wanted)}. ${nameOneOf(tokens)}`
      : `${library} shows no token. Connect one, or check the library's own configuration.`;
  return new ServiceError('key-not-found', message);
}

/** It never guesses, because a PIN that is sent to the wrong token counts as a failure there. */
export async function findToken(module: Module, wanted: TokenAttributes): Promise<Token> {
  const slots = await readSlots(module, wanted['slot-id']);
  const matches = slots.tokens.filter((token) => fits(token, wanted));
  const [match, another] = matches;
  if (!match) throw notFound(module.path, slots, wanted);
  if (another) {
    const message = `Several tokens fit the PKCS#11 URI. ${nameOneOf(matches)}`;
    throw new PacksealError('key-ambiguous', message);
  }
  if (slots.faults.length > 0 && Object.keys(wanted).length === 0) {
    throw new PacksealError(
      'key-ambiguous',
      `The PKCS#11 URI names no token, and the one that is meant may be in ` +
        `${listSome(slots.faults)}, which cannot be read. ${nameOneOf(matches)}`,
    );
  }
  return match;
}
