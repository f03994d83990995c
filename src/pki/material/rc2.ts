// RC2, which OpenSSL 3 refuses and in which Tizen Studio encrypts its certificates.
import type * as Forge from 'node-forge';
// @ts-expect-error The typings cover only the whole library, which takes far longer to load.
import untypedForge from 'node-forge/lib/forge.js';
import 'node-forge/lib/rc2.js';

const { rc2, util } = untypedForge as Pick<typeof Forge, 'rc2' | 'util'>;

const BLOCK_BYTES = 8;

/** node-forge's time is quadratic in what one cipher is given, so each piece gets a new one. */
const PIECE_BYTES = 2048;

function toForge(bytes: Buffer): Forge.util.ByteBuffer {
  return util.createBuffer(bytes.toString('latin1'));
}

/** In CBC mode. Undefined when the padding is wrong. */
export function decipherRc2(key: Buffer, iv: Buffer, data: Buffer): Buffer | undefined {
  const plain: Buffer[] = [];
  for (let start = 0; start < data.length; start += PIECE_BYTES) {
    const end = start + PIECE_BYTES;
    const previousBlock = start === 0 ? iv : data.subarray(start - BLOCK_BYTES, start);
    const cipher = rc2.createDecryptionCipher(toForge(key), key.length * 8);
    cipher.start(toForge(previousBlock));
    cipher.update(toForge(data.subarray(start, end)));
    const isLast = end >= data.length;
    if (isLast && !cipher.finish()) return undefined;
    plain.push(Buffer.from(cipher.output.getBytes(), 'latin1'));
  }
  return Buffer.concat(plain);
}
