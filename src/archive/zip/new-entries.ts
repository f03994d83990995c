// The entries that are written anew: a folder's files, and what is added to a package.
import { constants } from 'node:zlib';
import { asBuffer } from '../../core/bytes.ts';
import { sourceDate } from '../../core/clock.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';

/** Content of a known size, which is read once, in one of the two ways. */
export interface Content {
  size: number;
  read(): Buffer;
  chunks(): Iterable<Buffer>;
}

export interface NewEntry {
  /** That of an empty folder ends in `/`. */
  name: string;
  mode: number;
  time: Date;
  /** zlib's level of compression, or 0 to store it as it is. */
  level: number;
  content: Content;
}

export const FILE_MODE = 0o100644;

/** On JavaScript, it takes two thirds of the time of zlib's default, for 3% more bytes. */
export const CONTENT_LEVEL = 4;

/** An entry for a file that packseal made, such as a signature, and must be able to read. */
export function madeEntry(name: string, bytes: Uint8Array, limits: Limits): NewEntry {
  checkLimit(limits, 'xmlSize', bytes.length, `The size that ${name} would have`, name);
  return {
    name,
    mode: FILE_MODE,
    time: sourceDate() ?? new Date(),
    // Such a file is mostly digests, which a slower level hardly shrinks.
    level: constants.Z_BEST_SPEED,
    content: inMemory(bytes),
  };
}

export function inMemory(bytes: Uint8Array): Content {
  const buffer = asBuffer(bytes);
  return { size: buffer.length, read: () => buffer, chunks: () => [buffer] };
}
