// Reads what the user supplies from outside a signature: local copies, and an HMAC's secret.
import { createPublicKey } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { fileError, usage } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import type { ExamineJob } from '../../formats/format.ts';
import type { Checked } from '../options/types.ts';

/** A URI may hold `=` itself, and so may a path: the split is the one that leaves a real file. */
function readResolution(setting: string): [uri: string, path: string] {
  const splits = [...setting.matchAll(/(?<!^)=/g)].map(({ index }): [string, string] => [
    setting.slice(0, index).trim(),
    setting.slice(index + 1).trim(),
  ]);
  const split = splits.findLast(([, path]) => existsSync(path));
  if (split) return split;
  throw usage(
    `${option('resolve', setting)} is not URI=FILE with a file that exists. Check the path.`,
  );
}

function isPublicKey(bytes: Buffer): boolean {
  if (bytes.includes('-----BEGIN ')) return true;
  try {
    createPublicKey({ key: bytes, format: 'der', type: 'spki' });
    return true;
  } catch {
    return false;
  }
}

function bytesOf(source: string | Uint8Array): Buffer {
  try {
    return typeof source === 'string' ? readFileSync(source) : Buffer.from(source);
  } catch (error) {
    throw fileError('read', `the file of ${option('hmac-key')}`, error);
  }
}

function readSecret(source: string | Uint8Array): Buffer {
  const secret = bytesOf(source);
  if (secret.length > 0 && !isPublicKey(secret)) return secret;
  throw usage(
    `${option('hmac-key')} is empty, or is a key or certificate that others can know. ` +
      'Give the shared secret.',
  );
}

export function readOutside({
  resolve,
  hmacKey,
}: Checked<'resolve' | 'hmac-key'>): Pick<ExamineJob, 'resolve' | 'hmacKey'> {
  return {
    resolve: new Map(resolve.map(readResolution)),
    hmacKey: hmacKey === undefined ? undefined : readSecret(hmacKey),
  };
}
