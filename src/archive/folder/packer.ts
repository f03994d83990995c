// Compresses files on all cores, in flat memory. Each file is cut into blocks that are deflated apart and join into
// one stream, so the bytes written do not depend on the number of cores.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import { constants, crc32, deflateRaw } from 'node:zlib';
import { type OutputFile, writeAt } from '../files/output-file.ts';
import { centralRecord, localHeader, type NewEntry } from '../zip/zip-headers.ts';
import { DEFLATED, STORED } from '../zip/zip-records.ts';
import type { ZipWriter } from '../zip/zip-writer.ts';

const deflate = promisify(deflateRaw);
/** On JavaScript, two thirds of the time of zlib's default for 2% more bytes. */
const LEVEL = 5;
const BLOCKS_IN_FLIGHT = 16;
const DICTIONARY_SIZE = 1 << 15;
const ALREADY_COMPRESSED =
  /\.(png|jpe?g|gif|webp|avif|mp[34]|m4[av]|aac|ogg|opus|webm|woff2?|zip|gz|br|xz|7z|jar)$/i;

interface Block {
  stored: Promise<Uint8Array>;
  write(stored: Uint8Array): void;
}

export class Packer {
  readonly #output: OutputFile;
  readonly #writer: ZipWriter;
  readonly #queue: Block[] = [];

  constructor(output: OutputFile, writer: ZipWriter) {
    this.#output = output;
    this.#writer = writer;
  }

  /** Queues one entry. `chunks` must add up to its size; an empty entry has one empty chunk. */
  async add(
    file: Pick<NewEntry, 'name' | 'time' | 'mode' | 'size'>,
    chunks: Iterable<Uint8Array>,
  ): Promise<void> {
    const method = file.size === 0 || ALREADY_COMPRESSED.test(file.name) ? STORED : DEFLATED;
    const entry: NewEntry = { ...file, method, crc: 0, compressedSize: 0 };
    const write = this.#entryWriter(entry);
    let left = file.size;
    let dictionary: Uint8Array | undefined;
    for (const chunk of chunks) {
      const last = (left -= chunk.length) === 0;
      if (chunk.length > 0) entry.crc = crc32(chunk, entry.crc);
      const options = {
        level: LEVEL,
        dictionary,
        chunkSize: chunk.length + 1024,
        finishFlush: last ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
      };
      this.#queue.push({
        stored: method === STORED ? nextTurn(chunk) : deflate(chunk, options),
        write: (stored) => write(stored, last),
      });
      dictionary = chunk.subarray(-DICTIONARY_SIZE);
      await this.drain(BLOCKS_IN_FLIGHT);
    }
  }

  /** The header is written last, into room left for it, when the sizes are known. */
  #entryWriter(entry: NewEntry): (stored: Uint8Array, last: boolean) => void {
    let offset: number | undefined;
    return (stored, last) => {
      offset ??= this.#output.reserve(localHeader(entry).length);
      this.#output.append(stored);
      entry.compressedSize += stored.length;
      if (!last) return;
      writeAt(this.#output, localHeader(entry), offset);
      this.#writer.list(centralRecord(entry, offset));
    };
  }

  /** Writes queued blocks, in order, until only `keep` are left. */
  async drain(keep = 0): Promise<void> {
    for (const block of this.#queue.splice(0, this.#queue.length - keep))
      block.write(await block.stored);
  }
}
