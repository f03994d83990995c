// The framing of ASN.1: where each value starts and ends. The schemas give values their meaning.
// This does what they cannot: it insists on DER, keeps the very bytes that a signature is over, and
// steps through a long list without building an object for each item. It throws plain errors.

/** Identifier octets. */
export const TAG = {
  boolean: 0x01,
  integer: 0x02,
  bits: 0x03,
  octets: 0x04,
  oid: 0x06,
  enumerated: 0x0a,
  utf8: 0x0c,
  numeric: 0x12,
  printable: 0x13,
  teletex: 0x14,
  ia5: 0x16,
  utcTime: 0x17,
  generalizedTime: 0x18,
  visible: 0x1a,
  universal: 0x1c,
  bmp: 0x1e,
  sequence: 0x30,
  set: 0x31,
  /** `[0]` and `[1]` around other values. */
  context0: 0xa0,
  context1: 0xa1,
} as const;

const CONSTRUCTED = 0x20;
const LONG_TAG = 0x1f;
const LONG_LENGTH = 0x80;
const MAX_DEPTH = 64;

/** The place of one value in a buffer. */
export interface Span {
  tag: number;
  start: number;
  contentStart: number;
  contentEnd: number;
  /** Past the end-of-contents mark, where BER has one. Otherwise this is `contentEnd`. */
  end: number;
}

function cutShort(): Error {
  return new Error('it is cut short or damaged');
}

function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw new Error('it nests too deeply');
}

export function isConstructed(tag: number): boolean {
  return (tag & CONSTRUCTED) !== 0;
}

/** BER may leave a length open, and end the contents with two zero bytes instead. */
function openEndedSpanAt(bytes: Buffer, start: number, limit: number, depth: number): Span {
  const tag = bytes.readUInt8(start);
  if (!isConstructed(tag)) throw cutShort();
  checkDepth(depth);
  const contentStart = start + 2;
  let at = contentStart;
  while (bytes[at] !== 0 || bytes[at + 1] !== 0) at = spanAt(bytes, at, limit, depth + 1).end;
  if (at + 2 > limit) throw cutShort();
  return { tag, start, contentStart, contentEnd: at, end: at + 2 };
}

/** The BER value that begins at `start`, and must end by `limit`. */
export function spanAt(bytes: Buffer, start = 0, limit = bytes.length, depth = 0): Span {
  const tag = bytes[start];
  const lengthByte = bytes[start + 1];
  if (tag === undefined || lengthByte === undefined) throw cutShort();
  if ((tag & LONG_TAG) === LONG_TAG) throw new Error('it has a tag that no PKI structure uses');
  if (lengthByte === LONG_LENGTH) return openEndedSpanAt(bytes, start, limit, depth);

  let contentStart = start + 2;
  let length = lengthByte;
  if (lengthByte > LONG_LENGTH) {
    const size = lengthByte - LONG_LENGTH;
    if (size > 4 || contentStart + size > limit) throw cutShort();
    length = bytes.readUIntBE(contentStart, size);
    contentStart += size;
  }
  const end = contentStart + length;
  if (end > limit) throw cutShort();
  return { tag, start, contentStart, contentEnd: end, end };
}

/** The values directly inside `parent`. */
export function spansIn(bytes: Buffer, parent: Span): Span[] {
  if (!isConstructed(parent.tag)) throw new Error('a plain value stands where a structure belongs');
  const spans: Span[] = [];
  for (let at = parent.contentStart; at < parent.contentEnd;) {
    const span = spanAt(bytes, at, parent.contentEnd);
    spans.push(span);
    at = span.end;
  }
  return spans;
}

type Visitor = (span: Span) => void;

/** Visits `span` and every value within it, in the order of their bytes. */
export function walk(bytes: Buffer, span: Span, visit: Visitor, depth = 0): void {
  checkDepth(depth);
  visit(span);
  if (!isConstructed(span.tag)) return;
  for (let at = span.contentStart; at < span.contentEnd;) {
    const inner = spanAt(bytes, at, span.contentEnd);
    walk(bytes, inner, visit, depth + 1);
    at = inner.end;
  }
}

export function bytesOf(bytes: Buffer, span: Span): Buffer {
  return bytes.subarray(span.start, span.end);
}

export function contentOf(bytes: Buffer, span = spanAt(bytes)): Buffer {
  return bytes.subarray(span.contentStart, span.contentEnd);
}

export function tagOf(value: Buffer | undefined): number | undefined {
  return value?.[0];
}

/** The fields of a structure, each as it is encoded. */
export function fieldsOf(structure: Buffer): Buffer[] {
  return spansIn(structure, spanAt(structure)).map((span) => bytesOf(structure, span));
}

/** How many bytes DER needs after the first to state a length. */
function extraLengthBytes(length: number): number {
  if (length < LONG_LENGTH) return 0;
  return Math.ceil((32 - Math.clz32(length)) / 8);
}

/** Puts a tag and a length before `contents`. */
export function frame(tag: number, ...contents: Uint8Array[]): Buffer {
  const length = contents.reduce((sum, content) => sum + content.length, 0);
  const size = extraLengthBytes(length);
  if (size === 0) return Buffer.concat([Buffer.of(tag, length), ...contents]);
  const header = Buffer.alloc(2 + size);
  header.set([tag, LONG_LENGTH + size]);
  header.writeUIntBE(length, 2, size);
  return Buffer.concat([header, ...contents]);
}

/** Whether a value states its length in the shortest way, as DER demands. */
export function hasShortestLength({ start, contentStart, contentEnd, end }: Span): boolean {
  const shortestHeader = 2 + extraLengthBytes(contentEnd - contentStart);
  return end === contentEnd && contentStart - start === shortestHeader;
}

function isSplitString({ tag }: Span): boolean {
  return tag === (TAG.octets | CONSTRUCTED);
}

function reframe(bytes: Buffer, span: Span): Buffer {
  if (!isConstructed(span.tag)) return frame(span.tag, contentOf(bytes, span));
  const fields = spansIn(bytes, span).map((field) => reframe(bytes, field));
  if (!isSplitString(span)) return frame(span.tag, Buffer.concat(fields));
  return frame(TAG.octets, Buffer.concat(fields.map((piece) => contentOf(piece))));
}

/** The first value of `ber`, with the shortest lengths and with each OCTET STRING in one piece. */
export function withDerFraming(ber: Buffer): Buffer {
  const whole = spanAt(ber);
  let misframed = 0;
  walk(ber, whole, (span) => {
    if (!hasShortestLength(span) || isSplitString(span)) misframed++;
  });
  return misframed === 0 ? bytesOf(ber, whole) : reframe(ber, whole);
}
