// Seeded packages, so that every machine measures the same content.
import { createCipheriv } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { OutputFile } from '../src/archive/files/output-file.ts';
import {
  type Content,
  FILE_MODE,
  madeEntry,
  type NewEntry,
} from '../src/archive/zip/new-entries.ts';
import { pack } from '../src/archive/zip/packer.ts';
import { finishZip } from '../src/archive/zip/zip-writer.ts';
import { DEFAULT_LIMITS } from '../src/core/limits.ts';

const MIB = 2 ** 20;

interface Shape {
  /** With config.xml. */
  files: number;
  bytes: number;
}

const WORKLOADS = {
  small: { files: 20, bytes: 0.2 * MIB },
  typical: { files: 2000, bytes: 50 * MIB },
  many: { files: 20_000, bytes: 100 * MIB },
  large: { files: 200, bytes: 1024 * MIB },
  'entries-25k': { files: 25_000, bytes: 2.5 * MIB },
  'entries-50k': { files: 50_000, bytes: 5 * MIB },
  'entries-100k': { files: 100_000, bytes: 10 * MIB },
  'entry-5g': { files: 2, bytes: 5120 * MIB },
} satisfies Record<string, Shape>;
export type WorkloadName = keyof typeof WORKLOADS;

const CONFIG = '<widget xmlns="http://www.w3.org/ns/widgets" id="http://example.org/bench"/>';

/** Makes a workload in `folder`, unless it is there, and returns its path. */
export async function workload(folder: string, name: WorkloadName): Promise<string> {
  const path = join(folder, `${name}.wgt`);
  if (existsSync(path)) return path;
  await using output = new OutputFile(path, false);
  const config = madeEntry('config.xml', Buffer.from(CONFIG), DEFAULT_LIMITS);
  const first = await pack([config], output);
  const others = await pack(entriesOf(WORKLOADS[name]), output);
  finishZip(output, [...first, ...others], DEFAULT_LIMITS);
  await output.commit(() => undefined);
  return path;
}

/** Two files in three are text and the third is noise, like media. All are deflated. */
function* entriesOf({ files, bytes }: Shape): Generator<NewEntry> {
  const sizes = new Noise('sizes');
  const noise = new Noise('content');
  const prose = proseOf(noise);
  const text = (length: number): Buffer => {
    const start = noise.below(prose.length - length);
    return prose.subarray(start, start + length);
  };
  for (let index = 1; index < files; index++) {
    const varied = Math.ceil((bytes / files) * (0.2 + 1.6 * sizes.fraction()));
    const size = files === 2 ? bytes : varied;
    const isMedia = index % 3 === 0;
    yield {
      name: isMedia ? `media/${index % 50}/${index}.dat` : `js/${index % 50}/${index}.js`,
      time: new Date(0),
      mode: FILE_MODE,
      // The time to verify hardly depends on the level, and the time to make 5 GiB does.
      level: files === 2 ? 1 : 5,
      content: contentOf(size, isMedia ? (length) => noise.bytes(length) : text),
    };
  }
}

function contentOf(size: number, next: (length: number) => Buffer): Content {
  function* chunks(): Generator<Buffer> {
    for (let left = size; left > 0; left -= MIB) yield next(Math.min(left, MIB));
  }
  return { size, chunks, read: () => Buffer.concat([...chunks()]) };
}

class Noise {
  readonly #cipher;

  constructor(seed: string) {
    this.#cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16));
  }

  bytes(length: number): Buffer {
    return this.#cipher.update(Buffer.alloc(length));
  }

  /** From 0 up to 1. */
  fraction(): number {
    return this.bytes(4).readUInt32LE() / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }
}

/** Made-up words, the common ones far more common, which deflate shrinks about as it does code. */
function proseOf(noise: Noise): Buffer {
  const words = Array.from({ length: 4000 }, () => {
    const letters = noise.bytes(2 + noise.below(7)).toString('base64');
    return letters.toLowerCase().replace(/[^a-z]/g, 'e');
  });
  const picks = new Uint16Array(new Uint8Array(noise.bytes(2 * MIB)).buffer);
  const wordFor = (pick: number): string | undefined => {
    return words[Math.floor(words.length ** (pick / 2 ** 16)) - 1];
  };
  return Buffer.from(Array.from(picks, wordFor).join(' '));
}
