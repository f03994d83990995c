// Decides whether a Material is a path or the content, and gets its bytes.
import { open } from 'node:fs/promises';
import type { Material } from '../../core/algorithms.ts';
import { fileError, PacksealError, usage } from '../../core/errors.ts';

const MAX_BYTES = 64 * 2 ** 20;
const CHUNK_BYTES = 64 * 1024;

export interface Source {
  bytes: Buffer;
  /** Such as `--trust root.pem`. Safe to print. */
  label: string;
}

/** A path can look like base64, so this is asked only of a value that names no file. */
function mayBeContent(value: string): boolean {
  if (/[\r\n{]/.test(value.trim()) || value.length > 1024) return true;
  return /[A-Za-z\d+/=]{40}/.test(value) && !/\.[A-Za-z\d]{1,8}\s*$/.test(value);
}

/** Reads in pieces, because a pipe or a device has no size to check first. */
async function readBounded(path: string, label: string): Promise<Buffer> {
  const file = await open(path);
  try {
    const chunks: Buffer[] = [];
    for (let size = 0; size <= MAX_BYTES;) {
      const { buffer, bytesRead } = await file.read(
        Buffer.allocUnsafe(CHUNK_BYTES),
        0,
        CHUNK_BYTES,
        null,
      );
      if (bytesRead === 0) return Buffer.concat(chunks);
      chunks.push(buffer.subarray(0, bytesRead));
      size += bytesRead;
    }
  } finally {
    await file.close();
  }
  throw new PacksealError(
    'unusable-material',
    `${label} is over 64 MiB, too large to be the right file. Check the path.`,
  );
}

export async function readSource(material: Material, what: string): Promise<Source> {
  const given = `The value of ${what}`;
  if (typeof material !== 'string') return { bytes: Buffer.from(material), label: given };
  if (material.includes('-----BEGIN') || !material.trim())
    return { bytes: Buffer.from(material), label: given };
  if (/^\s*pkcs11:|pin-value=/i.test(material)) {
    throw usage(
      `${what} takes a file, not a PKCS#11 URI. A token's own certificates are used without --cert.`,
    );
  }
  const label = `${what} ${material}`;
  try {
    return { bytes: await readBounded(material, label), label };
  } catch (error) {
    if (!mayBeContent(material) || error instanceof PacksealError)
      throw fileError('read', label, error);
    return { bytes: Buffer.from(material), label: `${given}, which names no readable file,` };
  }
}
