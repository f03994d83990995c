/** A Buffer over the same memory. Threads and the ASN.1 schemas hand over plainer types. */
export function asBuffer(bytes: Uint8Array | ArrayBuffer): Buffer {
  if (!ArrayBuffer.isView(bytes)) return Buffer.from(bytes);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
