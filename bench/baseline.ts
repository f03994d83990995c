// The yardstick: what any signer or verifier must do at the least, done plainly on one thread.
// It starts Node, then reads, inflates, CRC-checks and hashes each entry of a workload.
// Usage: node baseline.js PACKAGE
import { hash } from 'node:crypto';
import { openSync, readSync } from 'node:fs';
import { crc32, inflateRawSync } from 'node:zlib';

/** Where the fields of a local header are, and how long its fixed part is. */
const LOCAL = { crc: 14, compressedSize: 18, size: 22, name: 26, extra: 28, length: 30 };

const fd = openSync(process.argv[2] ?? '', 'r');

/** Each read also takes the next entry's header, so that an entry costs one system call. */
function readWithNextHeader(length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length + LOCAL.length);
  readSync(fd, bytes);
  return bytes;
}

let header = readWithNextHeader(0);
while (header.toString('latin1', 0, 4) === 'PK\x03\x04') {
  const start = header.readUInt16LE(LOCAL.name) + header.readUInt16LE(LOCAL.extra);
  const bytes = readWithNextHeader(start + header.readUInt32LE(LOCAL.compressedSize));
  const chunkSize = header.readUInt32LE(LOCAL.size) + 64;
  const content = inflateRawSync(bytes.subarray(start, -LOCAL.length), { chunkSize });
  if (crc32(content) !== header.readUInt32LE(LOCAL.crc)) throw new Error('A CRC is wrong.');
  hash('sha256', content);
  header = bytes.subarray(-LOCAL.length);
}
