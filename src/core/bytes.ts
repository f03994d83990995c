/** A Buffer over the same memory. Threads and the ASN.1 schemas hand over plainer types. */
export function asBuffer(bytes: Uint8Array | ArrayBuffer): Buffer {
  if (!ArrayBuffer.isView(bytes)) return Buffer.from(bytes);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** For numbers that are read in their thousands. A Buffer's own methods are slow to warm up. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
