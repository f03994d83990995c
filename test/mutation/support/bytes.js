// Random damage to bytes. PACKSEAL_MUTATIONS sets how often, and PACKSEAL_SEED which.
import fc from 'fast-check';

export const numRuns = Number(process.env.PACKSEAL_MUTATIONS ?? 60);
const seed = Number(process.env.PACKSEAL_SEED ?? 9);
export const settings = { numRuns, seed, endOnFailure: true };
export const timeout = 60_000 + numRuns * 1000;

// prettier-ignore
const TOKENS = [
  '<', '>', '"', '&', '%', '%2', '#', '/', '../', ':', '\0', '\r', '&#0;', '<!---->', '<![CDATA[',
  ' Id="prop"', ' xmlns=""', ' xmlns:a="urn:a"', '<a/>', 'PK\x03\x04', '\xff\xff\xff\xff',
];
export const mutations = fc.array(
  fc.record({
    kind: fc.nat(6),
    at: fc.noBias(fc.nat()),
    from: fc.noBias(fc.nat()),
    length: fc.integer({ min: 1, max: 60 }),
    token: fc.constantFrom(...TOKENS),
  }),
  { minLength: 1, maxLength: 3, size: 'xsmall' },
);

/** Half of the changes land just after one of `marks`, where the structure is. */
export function mutate(original, changes, marks) {
  let bytes = Buffer.from(original);
  for (const { kind, at: seed, from, length, token } of changes) {
    const spots = [...bytes.toString('latin1').matchAll(marks)].map(({ index }) => index);
    const at =
      (seed % 2 && spots.length > 0 ? spots[(seed >> 1) % spots.length] + (from % 46) : seed >> 1) %
      (bytes.length || 1);
    const splice = (removed, added) =>
      Buffer.concat([
        bytes.subarray(0, at),
        Buffer.from(added, 'latin1'),
        bytes.subarray(at + removed),
      ]);
    if (kind <= 1) bytes[at] ^= 1 << (length % 8);
    else if (kind === 2) bytes[at] = length % 2 ? 0xff : 0;
    else if (kind === 3) bytes = splice(length, '');
    else if (kind === 4) bytes = splice(0, token);
    else if (kind === 5) bytes = splice(token.length, token);
    else
      bytes = splice(
        0,
        bytes.toString('latin1', from % bytes.length || 0, (from % bytes.length || 0) + length),
      );
  }
  return bytes;
}
