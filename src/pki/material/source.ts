// Decides whether a Material is a path or the content itself, and gets its bytes.
import { readFileSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Material } from '../../core/algorithms.ts';
import { fileError, PacksealError, usage } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';

const MIB = 2 ** 20;
const DEFAULT_MAX_BYTES = 64 * MIB;
const CHUNK_BYTES = 64 * 1024;

export interface Source {
  bytes: Buffer;
  /** Such as `--trust root.pem`. It is safe to print. */
  label: string;
}

export interface SourceRules {
  maxBytes?: number;
  /** Whether the value might be a password given by mistake, unless it proves to name a file. */
  mayBeSecret?: boolean;
}

/** A path can look like base64, so this is asked only of a value that names no file. */
function mayBeContent(value: string): boolean {
  if (/[\r\n{]/.test(value.trim()) || value.length > 1024) return true;
  const hasFileExtension = /\.[A-Za-z\d]{1,8}\s*$/.test(value);
  return /[A-Za-z\d+/=]{40}/.test(value) && !hasFileExtension;
}

/** For a pipe or a device, which has no size to check first. Undefined if it holds too much. */
async function readInPieces(path: string, maxBytes: number): Promise<Buffer | undefined> {
  await using file = await open(path);
  const chunks: Buffer[] = [];
  let size = 0;
  while (size <= maxBytes) {
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.allocUnsafe(CHUNK_BYTES) });
    if (bytesRead === 0) return Buffer.concat(chunks);
    chunks.push(buffer.subarray(0, bytesRead));
    size += bytesRead;
  }
  return undefined;
}

/** Undefined if the file holds more than `maxBytes`. */
async function readBounded(path: string, maxBytes: number): Promise<Buffer | undefined> {
  const stats = statSync(path);
  if (!stats.isFile()) return readInPieces(path, maxBytes);
  return stats.size > maxBytes ? undefined : readFileSync(path);
}

/** Node's own error quotes the path, so all that is kept of it is its code. */
function secretFileError(what: string, error: unknown): PacksealError {
  const { code = 'EINVAL' } = error as NodeJS.ErrnoException;
  const file = `the file of ${what} (the value is not shown, as it may be a password)`;
  return fileError('read', file, { code });
}

/** `what` names the option that `material` was given for. */
export async function readSource(
  material: Material,
  what: string,
  { maxBytes = DEFAULT_MAX_BYTES, mayBeSecret = false }: SourceRules = {},
): Promise<Source> {
  const given = `The value of ${what}`;
  if (typeof material !== 'string' || material.includes('-----BEGIN') || !material.trim()) {
    return { bytes: Buffer.from(material), label: given };
  }
  if (/^\s*pkcs11:|pin-value=/i.test(material)) {
    throw usage(
      `${what} takes a file, not a PKCS#11 URI. ` +
        `A token's own certificates are used without ${option('cert')}.`,
    );
  }

  const label = `${what} ${material}`;
  let bytes: Buffer | undefined;
  try {
    bytes = await readBounded(material, maxBytes);
  } catch (error) {
    if (mayBeContent(material)) {
      return { bytes: Buffer.from(material), label: `${given}, which names no readable file,` };
    }
    throw mayBeSecret ? secretFileError(what, error) : fileError('read', label, error);
  }
  if (bytes) return { bytes, label };
  throw new PacksealError(
    'unusable-material',
    `${label} is over ${maxBytes / MIB} MiB, too large to be the right file. Check the path.`,
  );
}
