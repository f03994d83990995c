// The yardstick: what any signer or verifier must do at the least, done plainly on one thread. It starts Node, then
// reads, inflates, CRC-checks and hashes each entry of a workload. Usage: node baseline.js PACKAGE
import { hash } from 'node:crypto';
import { openSync, readSync } from 'node:fs';
import { crc32, inflateRawSync } from 'node:zlib';

const HEADER = 30;
const fd = openSync(process.argv[2] ?? '', 'r');

/** Each read also takes the next entry's header, so that an entry costs one system call. */
function next(length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length + HEADER);
  readSync(fd, bytes);
  return bytes;
}

for (let header = next(0); header.toString('latin1', 0, 4) === 'PK\x03\x04';) {
  const start = header.readUInt16LE(26) + header.readUInt16LE(28);
  const bytes = next(start + header.readUInt32LE(18));
  const content = inflateRawSync(bytes.subarray(start, -HEADER), {
    chunkSize: header.readUInt32LE(22) + 64,
  });
  if (crc32(content) !== header.readUInt32LE(14)) throw new Error('An entry fails its CRC check.');
  hash('sha256', content);
  header = bytes.subarray(-HEADER);
}
