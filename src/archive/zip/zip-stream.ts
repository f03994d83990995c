// Reads a ZIP from the front. What it yields is provisional until `finish` has matched it against the directory.
import { crc32 } from 'node:zlib';
import { checkLimit, type Limits } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import { type ByteSource, readDirectory, RECORD_ALLOWANCE } from './directory.ts';
import {
  checkContent,
  checkHeader,
  checkLocalHeader,
  DESCRIPTOR_LENGTHS,
  isDescriptor,
} from './entry-checks.ts';
import { Inflater } from '../digests/inflater.ts';
import { checkNameSet } from './names.ts';
import type { Pipe } from '../files/pipe.ts';
import { backslashFaults } from './zip-archive.ts';
import { ambiguous, corrupt } from './zip-errors.ts';
import * as zip from './zip-records.ts';

/** A local header, whose sums are those of the content once that has been read. */
interface Seen extends zip.Header {
  name: string;
  start: number;
}

type Sink = (chunk: Buffer) => void;

const cutShort = (name: string): Error => corrupt(`it ends in the middle of ${name}`, name);
/** The longest data descriptor, and the marker of the record after it. */
const LOOKAHEAD = 28;

export class ZipStream implements Disposable {
  readonly #pipe: Pipe;
  readonly #limits: Limits;
  readonly #inflater = new Inflater();
  readonly #seen: Seen[] = [];
  #total = 0;

  constructor(pipe: Pipe, limits: Limits) {
    this.#pipe = pipe;
    this.#limits = limits;
  }

  /** The name of the next file, whose content must then be read. Undefined at the directory. */
  async nextFile(): Promise<string | undefined> {
    for (;;) {
      let bytes = await this.#pipe.peek(zip.LOCAL_SIZE);
      if (bytes.length < zip.LOCAL_SIZE || bytes.readUInt32LE(0) !== zip.LOCAL) return undefined;
      const length = zip.localLength(bytes);
      if ((bytes = await this.#pipe.peek(length)).length < length) throw cutShort('a header');
      const header = zip.parseLocal(bytes);
      const name = checkHeader(header);
      this.#seen.push({
        ...header,
        rawName: Buffer.from(header.rawName),
        extra: Buffer.alloc(0),
        name,
        start: this.#pipe.position,
      });
      checkLimit(this.#limits, 'entries', this.#seen.length, 'The number of entries');
      this.#pipe.skip(length);
      if (!name.endsWith('/')) return name;
      await this.content(() => undefined);
    }
  }

  /** Passes the current entry's content to `sink`, which must not keep the chunks, and checks it. */
  async content(sink: Sink): Promise<void> {
    const entry = this.#seen.at(-1) as Seen;
    const deferred = (entry.flags & zip.DESCRIPTOR_FLAG) !== 0;
    const actual = { ...entry, crc: 0, size: 0, compressedSize: 0 };
    const accept: Sink = (chunk) => {
      actual.size += chunk.length;
      checkLimit(
        this.#limits,
        'size',
        (this.#total += chunk.length),
        'The uncompressed size in bytes',
      );
      if (!deferred && actual.size > entry.size) checkContent(entry, actual.size, actual.crc);
      if (chunk.length > 0) actual.crc = crc32(chunk, actual.crc);
      sink(chunk);
    };
    if (entry.method === zip.DEFLATED && (deferred || entry.compressedSize > 0))
      await this.#inflate(actual, accept);
    else
      await this.#copy(
        actual,
        accept,
        deferred && entry.compressedSize === 0 ? undefined : entry.compressedSize,
      );
    if (!deferred) checkContent(entry, actual.size, actual.crc);
    checkLocalHeader(entry, actual);
    if (deferred) {
      const length = descriptorLength(await this.#pipe.peek(LOOKAHEAD), actual);
      if (!length)
        throw corrupt(
          `the data descriptor of ${entry.name} does not match its content`,
          entry.name,
        );
      this.#pipe.skip(length);
    }
    Object.assign(entry, actual);
  }

  async #inflate(actual: Seen, accept: Sink): Promise<void> {
    this.#inflater.reset();
    while (!this.#inflater.ended) {
      const bytes = await this.#pipe.peek(1);
      if (bytes.length === 0) throw cutShort(actual.name);
      const used = this.#inflater.push(bytes, accept, () => actual.name);
      actual.compressedSize += used;
      this.#pipe.skip(used);
    }
  }

  /** With no stated length, stored content ends at the first data descriptor that matches what came before it. */
  async #copy(actual: Seen, accept: Sink, length: number | undefined): Promise<void> {
    while (actual.size !== length) {
      const bytes = await this.#pipe.peek(length === undefined ? LOOKAHEAD : 1);
      if (bytes.length < (length === undefined ? LOOKAHEAD : 1)) throw cutShort(actual.name);
      let take = Math.min(bytes.length, (length ?? Infinity) - actual.size);
      if (length === undefined) {
        if (bytes.readUInt32LE(0) === zip.DESCRIPTOR && descriptorLength(bytes, actual)) return;
        const marker = bytes.indexOf('PK\x07\x08', 1, 'latin1');
        take = marker < 0 ? bytes.length - 3 : marker;
      }
      accept(bytes.subarray(0, take));
      actual.compressedSize += take;
      this.#pipe.skip(take);
    }
  }

  /** The rest of the input, as the end of a file whose earlier bytes are gone. */
  async #rest(): Promise<ByteSource> {
    const start = this.#pipe.position;
    const pieces: Buffer[] = [];
    for await (const chunk of this.#pipe.rest()) {
      if (this.#pipe.position - start > (this.#seen.length + 256) * RECORD_ALLOWANCE)
        throw ambiguous('what follows its entries is too long to be their directory');
      pieces.push(Buffer.from(chunk));
    }
    const rest = Buffer.concat(pieces);
    const read = (position: number, length: number): Buffer => {
      const gone = Buffer.alloc(Math.min(length, Math.max(0, start - position)));
      return Buffer.concat([
        gone,
        rest.subarray(Math.max(0, position - start), Math.max(0, position + length - start)),
      ]);
    };
    return { size: start + rest.length, read };
  }

  /** Reads the directory, and throws unless it lists exactly what was read. Returns the container's other problems. */
  async finish(): Promise<Problem[]> {
    const end = this.#pipe.position;
    const { bytes, inFileOrder } = readDirectory(await this.#rest(), this.#limits);
    if (inFileOrder.length !== this.#seen.length || inFileOrder.at(-1)?.end !== end)
      throw ambiguous('its directory does not list the entries that were read');
    this.#seen.forEach((seen, index) => {
      const entry = inFileOrder[index];
      if (entry?.start !== seen.start)
        throw ambiguous(`its directory does not list ${seen.name} where it was read`, seen.name);
      checkLocalHeader(
        { ...seen, flags: seen.flags & ~zip.DESCRIPTOR_FLAG },
        zip.parseCentral(bytes, entry.record),
      );
    });
    return [
      ...checkNameSet(inFileOrder.map((entry) => entry.name)),
      ...backslashFaults(inFileOrder),
    ];
  }

  [Symbol.dispose](): void {
    this.#inflater[Symbol.dispose]();
  }
}

/** The length of the data descriptor that starts `bytes` and is followed by another record, if there is one. */
function descriptorLength(bytes: Buffer, sums: zip.Header): number | undefined {
  return DESCRIPTOR_LENGTHS.find(
    (length) =>
      bytes.toString('latin1', length, length + 2) === 'PK' &&
      isDescriptor(bytes.subarray(0, length), sums),
  );
}
