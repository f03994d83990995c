// Seeded packages, so that every machine measures the same content.
import { createCipheriv } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { OutputFile } from '../src/archive/files/output-file.ts';
import { Packer } from '../src/archive/folder/packer.ts';
import { FILE_MODE, ZipWriter } from '../src/archive/zip/zip-writer.ts';
import { DEFAULT_LIMITS } from '../src/core/limits.ts';

const MIB = 2 ** 20;

export const WORKLOADS = {
  small: { files: 20, bytes: 0.2 * MIB },
  typical: { files: 2000, bytes: 50 * MIB },
  many: { files: 20_000, bytes: 100 * MIB },
  large: { files: 200, bytes: 1024 * MIB },
  'entries-25k': { files: 25_000, bytes: 2.5 * MIB },
  'entries-50k': { files: 50_000, bytes: 5 * MIB },
  'entries-100k': { files: 100_000, bytes: 10 * MIB },
  'entry-5g': { files: 2, bytes: 5120 * MIB },
};
export type WorkloadName = keyof typeof WORKLOADS;

const CONFIG = Buffer.from(
  '<widget xmlns="http://www.w3.org/ns/widgets" id="http://example.org/bench"/>',
);

class Noise {
  readonly #cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));

  bytes(length: number): Buffer {
    return this.#cipher.update(Buffer.alloc(length));
  }

  /** From 0 up to 1. */
  fraction(): number {
    return this.bytes(4).readUInt32LE() / 2 ** 32;
  }
}

/** Made-up words, the common ones far more common, which deflate shrinks about as it does source code. */
function proseOf(noise: Noise): Buffer {
  const words = Array.from({ length: 4000 }, () =>
    noise
      .bytes(2 + Math.floor(noise.fraction() * 7))
      .toString('base64')
      .toLowerCase()
      .replace(/[^a-z]/g, 'e'),
  );
  const picks = new Uint16Array(new Uint8Array(noise.bytes(2 * MIB)).buffer);
  return Buffer.from(
    Array.from(picks, (pick) => words[Math.floor(words.length ** (pick / 2 ** 16)) - 1]).join(' '),
  );
}

function* content(size: number, next: (length: number) => Buffer): Generator<Buffer> {
  for (let left = size; left > 0; left -= MIB) yield next(Math.min(left, MIB));
}

/** Two files in three are text and the third is noise, like media. All are deflated, as ZIP tools do by default. */
export async function workload(folder: string, name: WorkloadName): Promise<string> {
  const path = join(folder, `${name}.wgt`);
  if (existsSync(path)) return path;
  const { files, bytes } = WORKLOADS[name];
  const noise = new Noise();
  const prose = proseOf(noise);
  const text = (length: number): Buffer =>
    prose.subarray(Math.floor(noise.fraction() * (prose.length - length))).subarray(0, length);
  await using output = new OutputFile(path, false);
  const writer = new ZipWriter(output, DEFAULT_LIMITS).add([['config.xml', CONFIG]]);
  const packer = new Packer(output, writer);
  for (let index = 1; index < files; index++) {
    const size = files === 2 ? bytes : Math.ceil((bytes / files) * (0.2 + 1.6 * noise.fraction()));
    const media = index % 3 === 0;
    const entry = {
      name: `${media ? 'media' : 'js'}/${index % 50}/${index}.${media ? 'dat' : 'js'}`,
      time: new Date(0),
      mode: FILE_MODE,
      size,
    };
    await packer.add(entry, content(size, media ? (length) => noise.bytes(length) : text));
  }
  await packer.drain();
  writer.finish();
  await output.commit(() => undefined);
  return path;
}
