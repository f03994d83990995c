// Reads a ZIP from the front. What it yields is provisional until `finish` has matched it against
// the directory.
import { crc32 } from 'node:zlib';
import { viewOf } from '../../core/bytes.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import type { Sink } from '../archive.ts';
import { NativeInflater } from '../digests/inflater.ts';
import type { Pipe } from '../files/pipe.ts';
import { backslashFaults, containerWarnings, unmarkedNameWarnings } from './container-problems.ts';
import { type Directory, readDirectory, RECORD_ALLOWANCE } from './directory.ts';
import type { ByteSource } from './end-records.ts';
import {
  checkContent,
  checkHeader,
  checkLocalHeader,
  DESCRIPTOR_FORMS,
  hasDescriptor,
  isDescriptor,
  wrongSize,
} from './entry-checks.ts';
import { entryLookUp, tabulate } from './entry-table.ts';
import { decodeName } from './names.ts';
import {
  EndMarkerWatch,
  type OddEntry,
  oddityOfDescriptor,
  oddityOfLocalHeader,
  oddityWarnings,
} from './oddities.ts';
import { ambiguous, corrupt } from './zip-errors.ts';
import {
  DEFLATED,
  FLAG,
  type Header,
  LOCAL,
  type LocalHeader,
  localLength,
  MARKER,
  parseLocal,
  type Sums,
} from './zip-records.ts';

/** An entry whose header has been read. */
interface Started extends OddEntry {
  start: number;
  local: LocalHeader;
}

/** An entry that has been read, with the sums that its content really has. */
interface Seen extends OddEntry, Header {
  start: number;
}

/** The longest data descriptor, and the marker of the record after it. */
const LOOKAHEAD = 28;
const DESCRIPTOR_MARKER = 'PK\x07\x08';
/** Room for the end records and a comment, in units of the allowance for one record. */
const END_ALLOWANCES = 256;

const cutShort = (name: string): Error => corrupt(`it ends in the middle of ${name}`, name);

/** Only for a Node of which `canInflateInPieces` holds. */
export class ZipStream implements Disposable {
  readonly #pipe: Pipe;
  readonly #limits: Limits;
  readonly #inflater: NativeInflater;
  readonly #seen: Seen[] = [];
  #current: Started | undefined;
  #total = 0;

  constructor(pipe: Pipe, limits: Limits) {
    const inflater = NativeInflater.create();
    if (!inflater) throw new Error('this Node cannot inflate in pieces');
    this.#pipe = pipe;
    this.#limits = limits;
    this.#inflater = inflater;
  }

  /** The name of the next file, or undefined at the directory. Unread content is passed over. */
  async nextFile(): Promise<string | undefined> {
    do {
      if (this.#current) await this.content(() => undefined);
      this.#current = await this.#readHeader();
    } while (this.#current?.name.endsWith('/'));
    return this.#current?.name;
  }

  /** Passes the content of the file that `nextFile` named to `sink`, and checks it. */
  async content(sink: Sink): Promise<void> {
    if (!this.#current) throw new Error('no file is at hand');
    const { name, start, local } = this.#current;
    let { oddity } = this.#current;
    this.#current = undefined;

    const watch = EndMarkerWatch.isNeededFor(local) ? new EndMarkerWatch() : undefined;
    const sums = await this.#readContent(name, local, (chunk) => {
      watch?.update(chunk);
      sink(chunk);
    });
    const actual: Header = {
      ...sums,
      flags: local.flags,
      method: local.method,
      rawName: local.rawName,
    };
    if (!hasDescriptor(local)) checkContent(local, sums.size, sums.crc);
    checkLocalHeader(local, actual);
    if (hasDescriptor(local)) {
      const length = await this.#skipDescriptor(name, sums);
      const place = { size: sums.size, end: this.#pipe.position };
      oddity ??= watch?.oddity ?? oddityOfDescriptor(local, length, place);
    }
    this.#seen.push({ ...actual, rawName: Buffer.from(local.rawName), name, start, oddity });
  }

  /** Throws unless the directory lists exactly what was read. Returns the container's problems. */
  async finish(): Promise<Problem[]> {
    const endOfEntries = this.#pipe.position;
    const directory = readDirectory(await this.#rest(), this.#limits);
    const { inFileOrder } = directory;
    if (inFileOrder.length !== this.#seen.length || inFileOrder.at(-1)?.end !== endOfEntries) {
      throw ambiguous('its directory does not list the entries that were read');
    }
    this.#checkSeenAgainst(directory);
    const oddLocally = this.#seen.filter(({ oddity }, at) => oddity !== inFileOrder[at]?.oddity);
    return [
      ...containerWarnings(inFileOrder, directory.comment),
      ...unmarkedNameWarnings(inFileOrder),
      ...oddityWarnings(oddLocally),
      ...backslashFaults(inFileOrder),
    ];
  }

  async #readHeader(): Promise<Started | undefined> {
    const fixed = await this.#pipe.peek(LOCAL.name);
    if (fixed.length < LOCAL.name || fixed.readUInt32LE(0) !== MARKER.local) return undefined;
    const length = localLength(viewOf(fixed));
    const bytes = await this.#pipe.peek(length);
    if (bytes.length < length) throw cutShort('a header');
    const header = Buffer.from(bytes.subarray(0, length));
    const local = parseLocal(header);
    const name = checkHeader(decodeName(local.rawName), local);
    checkLimit(this.#limits, 'entries', this.#seen.length + 1, 'The number of entries');
    const start = this.#pipe.position;
    this.#pipe.skip(length);
    return { name, start, local, oddity: oddityOfLocalHeader(local, header) };
  }

  async #readContent(name: string, local: LocalHeader, sink: Sink): Promise<Sums> {
    const deferred = hasDescriptor(local);
    const sums: Sums = { crc: 0, size: 0, compressedSize: 0 };
    const accept: Sink = (chunk) => {
      sums.size += chunk.length;
      this.#total += chunk.length;
      checkLimit(this.#limits, 'size', this.#total, 'The uncompressed size in bytes');
      if (!deferred && sums.size > local.size) throw wrongSize(local);
      sums.crc = crc32(chunk, sums.crc);
      sink(chunk);
    };
    const lengthIsKnown = !deferred || local.compressedSize > 0;
    if (local.method === DEFLATED && (deferred || local.compressedSize > 0)) {
      await this.#inflate(name, sums, accept);
    } else if (lengthIsKnown) {
      await this.#copyLength(name, sums, accept, local.compressedSize);
    } else {
      await this.#copyUntilDescriptor(name, sums, accept);
    }
    return sums;
  }

  async #inflate(name: string, sums: Sums, accept: Sink): Promise<void> {
    this.#inflater.reset();
    for (let ended = false; !ended;) {
      const bytes = await this.#pipe.peek(1);
      if (bytes.length === 0) throw cutShort(name);
      const outcome = this.#inflater.push(bytes, false, accept);
      if (outcome === 'invalid') throw corrupt(`the compressed data of ${name} is not valid`, name);
      this.#use(bytes.length - this.#inflater.unused, sums);
      ended = outcome !== 'unfinished';
    }
  }

  async #copyLength(name: string, sums: Sums, accept: Sink, length: number): Promise<void> {
    while (sums.size < length) {
      const bytes = await this.#pipe.peek(1);
      if (bytes.length === 0) throw cutShort(name);
      const piece = bytes.subarray(0, Math.min(bytes.length, length - sums.size));
      accept(piece);
      this.#use(piece.length, sums);
    }
  }

  /** Stored content of no stated length ends at the first descriptor that matches it. */
  async #copyUntilDescriptor(name: string, sums: Sums, accept: Sink): Promise<void> {
    for (;;) {
      const bytes = await this.#pipe.peek(LOOKAHEAD);
      if (bytes.length < LOOKAHEAD) throw cutShort(name);
      if (bytes.readUInt32LE(0) === MARKER.descriptor && descriptorLength(bytes, sums)) return;
      // With no marker in sight, the last three bytes may yet be the start of one.
      const marker = bytes.indexOf(DESCRIPTOR_MARKER, 1, 'latin1');
      const piece = bytes.subarray(0, marker < 0 ? -3 : marker);
      accept(piece);
      this.#use(piece.length, sums);
    }
  }

  #use(length: number, sums: Sums): void {
    sums.compressedSize += length;
    this.#pipe.skip(length);
  }

  async #skipDescriptor(name: string, sums: Sums): Promise<number> {
    const length = descriptorLength(await this.#pipe.peek(LOOKAHEAD), sums);
    if (!length) throw corrupt(`the data descriptor of ${name} does not match its content`, name);
    this.#pipe.skip(length);
    return length;
  }

  /** The rest of the input, as the end of a file whose earlier bytes are gone and read as zeros. */
  async #rest(): Promise<ByteSource> {
    const start = this.#pipe.position;
    const longest = (this.#seen.length + END_ALLOWANCES) * RECORD_ALLOWANCE;
    const pieces: Buffer[] = [];
    for await (const chunk of this.#pipe.rest()) {
      if (this.#pipe.position - start > longest) {
        throw ambiguous('what follows its entries is too long to be their directory');
      }
      pieces.push(Buffer.from(chunk));
    }
    const rest = Buffer.concat(pieces);
    const read = (position: number, length: number): Buffer => {
      const from = position - start;
      const gone = Buffer.alloc(Math.min(length, Math.max(0, -from)));
      return Buffer.concat([gone, rest.subarray(Math.max(0, from), Math.max(0, from + length))]);
    };
    return { size: start + rest.length, read };
  }

  #checkSeenAgainst(directory: Directory): void {
    const entryAt = entryLookUp(tabulate(directory));
    for (const [index, seen] of this.#seen.entries()) {
      const stated = entryAt(index);
      if (stated.start !== seen.start) {
        throw ambiguous(`its directory does not list ${seen.name} where it was read`, seen.name);
      }
      // The sums are now known, so a zero among them no longer stands for any value.
      const flags = seen.flags & ~FLAG.descriptor;
      checkLocalHeader({ ...seen, flags, extraFields: [] }, stated);
    }
  }

  [Symbol.dispose](): void {
    this.#inflater[Symbol.dispose]();
  }
}

/** The length of the descriptor that starts `bytes` and is followed by a record, if one does. */
function descriptorLength(bytes: Buffer, sums: Sums): number | undefined {
  return [...DESCRIPTOR_FORMS.keys()].find((length) => {
    const recordFollows = bytes.toString('latin1', length, length + 2) === 'PK';
    return recordFollows && isDescriptor(bytes.subarray(0, length), sums);
  });
}
