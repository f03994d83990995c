// The key derivation of RFC 7292 B.2, which Node lacks. node-forge's takes three times as long at
// the usual 2,048 rounds, and brings most of that library with it.
import type { HashName } from '../../core/algorithms.ts';
import { digest } from '../encoding/signed.ts';

/** The diversifier for each thing that is derived. */
const PURPOSE_BYTES = { key: 1, iv: 2, macKey: 3 };

const BLOCK_BYTES: Record<HashName, number> = {
  sha1: 64,
  sha224: 64,
  sha256: 64,
  sha384: 128,
  sha512: 128,
};

export interface Derivation {
  /** Null is no password, which differs from an empty one. */
  password: string | null;
  salt: Buffer;
  iterations: number;
  hash: HashName;
}

/** A password is big-endian UTF-16 that ends in a zero. */
function passwordBytes(password: string | null): Buffer {
  if (password === null) return Buffer.alloc(0);
  return Buffer.from(`${password}\0`, 'utf16le').swap16();
}

/** Repeats `bytes` to fill a whole number of blocks. */
function fillBlocks(bytes: Buffer, blockBytes: number): Buffer {
  if (bytes.length === 0) return bytes;
  return Buffer.alloc(Math.ceil(bytes.length / blockBytes) * blockBytes, bytes);
}

/** Adds `addend` and one to each block of `input`, as big-endian numbers that wrap around. */
function addToEachBlock(input: Buffer, addend: Buffer): void {
  for (let start = 0; start < input.length; start += addend.length) {
    let carry = 1;
    for (let index = addend.length - 1; index >= 0; index--) {
      const sum = input.readUInt8(start + index) + addend.readUInt8(index) + carry;
      input[start + index] = sum & 0xff;
      carry = sum >> 8;
    }
  }
}

export function derive(
  { password, salt, iterations, hash }: Derivation,
  purpose: keyof typeof PURPOSE_BYTES,
  length: number,
): Buffer {
  const blockBytes = BLOCK_BYTES[hash];
  const diversifier = Buffer.alloc(blockBytes, PURPOSE_BYTES[purpose]);
  const input = Buffer.concat([
    fillBlocks(salt, blockBytes),
    fillBlocks(passwordBytes(password), blockBytes),
  ]);
  let output = Buffer.alloc(0);
  while (output.length < length) {
    let piece: Buffer = Buffer.concat([diversifier, input]);
    for (let round = 0; round < iterations; round++) piece = digest(hash, piece);
    output = Buffer.concat([output, piece]);
    addToEachBlock(input, Buffer.alloc(blockBytes, piece));
  }
  return output.subarray(0, length);
}
