// Which of a folder's files are worth compressing.
import type { ByteSource } from '../zip/end-records.ts';
import { CONTENT_LEVEL } from '../zip/new-entries.ts';

const ALREADY_COMPRESSED =
  /\.(png|jpe?g|gif|webp|avif|mp[34]|m4[av]|aac|ogg|opus|webm|woff2?|zip|gz|br|xz|7z|jar)$/i;

const SAMPLE_SIZE = 1024;
const SAMPLES = 8;
/** A random sample has about 251 of the 256 values. Text has about 100 at most. */
const VALUES_IN_NOISE = 240;
const MOST_OF_ONE_VALUE = 24;

/** zlib's level for a file, or 0 if it is to be stored as it is. */
export function levelFor(name: string, content: ByteSource): number {
  return ALREADY_COMPRESSED.test(name) || isNoise(content) ? 0 : CONTENT_LEVEL;
}

/** Whether samples from all over it look random, as compressed and encrypted data do. */
function isNoise(content: ByteSource): boolean {
  if (content.size < SAMPLE_SIZE) return false;
  const step = Math.max(SAMPLE_SIZE, Math.floor(content.size / SAMPLES));
  for (let start = 0; start + SAMPLE_SIZE <= content.size; start += step) {
    if (!isRandomSample(content.read(start, SAMPLE_SIZE))) return false;
  }
  return true;
}

/** No value is frequent in it, and nearly all occur. */
function isRandomSample(sample: Buffer): boolean {
  const counts = new Uint16Array(256);
  let values = 0;
  for (const byte of sample) {
    const count = (counts[byte] ?? 0) + 1;
    if (count > MOST_OF_ONE_VALUE) return false;
    if (count === 1) values++;
    counts[byte] = count;
  }
  return values >= VALUES_IN_NOISE;
}
