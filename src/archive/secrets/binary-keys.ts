// Knows a private key in any binary form by its structure, without a password and without parsing.

/** Java's JKS and JCEKS, and the identifiers with which each marks a key in it. */
const JAVA_STORE = /^(feedfeed|cececece)0000000[12]/;
const JAVA_KEY_PROTECTIONS = ['2b060104012a02110101', '2b060104012a021301'].map((oid) => {
  return Buffer.from(oid, 'hex');
});

/** The first bytes of the other forms that are not DER, in hex. */
const KEY_BLOBS = [
  // OpenSSH: "openssh-key-v1".
  /^6f70656e7373682d6b65792d763100/,
  // Windows' PRIVATEKEYBLOB for RSA, which is what a .snk holds.
  /^0702000000(24|a4)000052534132/,
  // Authenticode's .pvk.
  /^1ef1b5b000000000/,
];

/** A length in DER or BER. Java and Windows leave that of a PKCS#12 file open, as 0x80. */
const LENGTH = '(?:[0-7].|80|81..|82....|83......)';
const PKCS = '2a864886f70d01';

/** What follows the head of the outer SEQUENCE, in hex. */
const DER_KEYS = [
  // PKCS#8: a version and an algorithm.
  new RegExp(`^02010[01]30${LENGTH}06`),
  // Encrypted PKCS#8: a scheme of PKCS#5 or PKCS#12.
  new RegExp(`^30${LENGTH}06(09${PKCS}05|0a${PKCS}0c01)`),
  // RSA and DSA as OpenSSL has them: version 0, and a number of 512 bits or more.
  /^02010002(4[01]|6[01]|81|82)/,
  // SEC 1: version 1, and the scalar of a curve.
  /^02010104(1[4-f]|[23].|4[0-2])/,
];

const PKCS12 = new RegExp(`^02010330${LENGTH}0609${PKCS}0701`);
const KEY_BAGS = ['01', '02'].map((kind) => Buffer.from(`060b${PKCS}0c0a01${kind}`, 'hex'));

const SEQUENCE = 0x30;
const SHORTEST_KEY = 48;
/** The first bytes of all these forms. Nearly every other file fails on its first byte. */
const FIRST_BYTES = [SEQUENCE, 0xfe, 0xce, 0x6f, 0x07, 0x1e];

/** Whether `bytes` start with a private key, or with a key store that holds one. */
export function isBinaryKey(bytes: Buffer): boolean {
  if (bytes.length < SHORTEST_KEY || !FIRST_BYTES.includes(bytes[0] ?? 0)) return false;
  if (bytes[0] === SEQUENCE) return isDerKey(bytes);
  const head = bytes.toString('hex', 0, 16);
  if (JAVA_STORE.test(head)) return JAVA_KEY_PROTECTIONS.some((oid) => bytes.includes(oid));
  return KEY_BLOBS.some((form) => form.test(head));
}

function isDerKey(bytes: Buffer): boolean {
  const lengthByte = bytes[1] ?? 0;
  const lengthSize = lengthByte > 0x80 ? lengthByte - 0x80 : 0;
  if (lengthSize > 3) return false;
  const start = 2 + lengthSize;
  const body = bytes.toString('hex', start, start + 24);
  // A store of certificates alone has the same start.
  if (PKCS12.test(body)) return KEY_BAGS.some((oid) => bytes.includes(oid));
  // An example in a manual is mostly cut short.
  const length = lengthSize > 0 ? bytes.readUIntBE(2, lengthSize) : lengthByte;
  return start + length <= bytes.length && DER_KEYS.some((form) => form.test(body));
}
