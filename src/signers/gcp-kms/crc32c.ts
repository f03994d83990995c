const REVERSED_POLYNOMIAL = 0x82f63b78;

/** CRC-32C (Castagnoli). It goes bit by bit, because the inputs are a few hundred bytes. */
export function crc32c(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit += 1) {
      crc = (crc >>> 1) ^ (crc & 1 ? REVERSED_POLYNOMIAL : 0);
    }
  }
  return ~crc >>> 0;
}
