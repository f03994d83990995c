// One question to an RFC 3161 server, and the reading of its reply. Transport is elsewhere.
import { randomBytes } from 'node:crypto';
import type { SigningHash } from '../../core/algorithms.ts';
import { option } from '../../core/spelling.ts';
import { allowsPurpose, checkValidity } from '../certificates/usage.ts';
import { attempt, Element, octets, sequence, TAG, TRUE, unsigned } from '../encoding/der.ts';
import { digest, hashIdentifier } from '../encoding/signed.ts';
import { openToken } from './timestamp-token.ts';

export { MAX_TOKEN_BYTES } from './timestamp-token.ts';

export interface TimestampQuery {
  /** The body to post, as `application/timestamp-query`. */
  bytes: Buffer;
  /**
   * The token in the server's reply, checked against this query. Throws a TimestampRefusal if the
   * server said no, and a plain error for any other fault. Each message is a clause.
   */
  tokenFrom(reply: Buffer): Buffer;
}

/** A well-formed reply that holds no token. Its message quotes the server's reason. */
export class TimestampRefusal extends Error {
  /** Whether asking again later may help. */
  readonly transient: boolean;

  constructor(message: string, transient: boolean) {
    super(message);
    this.transient = transient;
  }
}

function grantedToken(reply: Buffer): Buffer {
  const response = attempt(() => Element.fromBer(reply));
  const status = attempt(() => response?.at(0).at(0).expect(TAG.integer).number);
  if (!response || status === undefined) throw new Error('its answer is not an RFC 3161 response');
  if (status === 0 || status === 1) return response.at(1).der;
  const failures = new Map([
    [0, `it does not support the hash; try another ${option('hash')}`],
    [2, 'it does not permit the request'],
    [5, 'it finds the request malformed'],
    [14, 'its clock is not available'],
    [25, 'it has a system failure'],
  ]);
  const bits = response.at(0).find(TAG.bits)?.bits;
  const [bit = -1, reason = `status ${status}`] =
    [...failures].find(([n]) => (bits?.[n >> 3] ?? 0) & (0x80 >> (n % 8))) ?? [];
  const text = response.at(0).find(TAG.sequence)?.children[0]?.bytes.toString().slice(0, 200);
  const quote = text ? `, saying ${JSON.stringify(text)}` : '';
  throw new TimestampRefusal(`it refused: ${reason}${quote}`, bit === 14 || bit === 25);
}

function checkFreshToken(der: Buffer, data: Uint8Array, hash: SigningHash, nonce: bigint): void {
  const token = openToken(der, data, []);
  if (token.nonce !== nonce || !token.hashes.includes(hash))
    throw new Error('its token answers another request');
  if (!token.authority) throw new Error("its token lacks the authority's certificate");
  if (token.defect) throw new Error(token.defect);
  if (!allowsPurpose(token.authority, 'timestamping'))
    throw new Error('its certificate is not for timestamping');
  if (checkValidity(token.authority, token.time, '').length > 0)
    throw new Error('its certificate is out of date');
}

/** A query for a timestamp over `data`, with a nonce of its own. */
export function timestampQuery(data: Uint8Array, hash: SigningHash): TimestampQuery {
  const nonce = unsigned(randomBytes(8));
  const imprint = sequence(hashIdentifier(hash), octets(digest(hash, data)));
  return {
    bytes: sequence(unsigned(Buffer.of(1)), imprint, nonce, TRUE).der,
    tokenFrom(reply) {
      const token = grantedToken(reply);
      checkFreshToken(token, data, hash, nonce.integer);
      return token;
    },
  };
}
