// Gets a token from an RFC 3161 server.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SigningHash } from '../../core/algorithms.ts';
import { clauseOf, ServiceError, usage } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { attempt, Element, octets, sequence, TAG, TRUE, unsigned } from '../encoding/der.ts';
import { exchange, HttpError, httpUrl } from '../../network/http.ts';
import { digest, hashIdentifier } from '../encoding/signed.ts';
import { MAX_TOKEN_BYTES, openToken } from './timestamp-token.ts';
import { allowsPurpose, checkValidity } from '../certificates/usage.ts';

const LIMITS = { timeoutMs: 15_000, maxBytes: MAX_TOKEN_BYTES };
const ROUNDS = 3;
const FIRST_PAUSE_MS = 500;

/** PKIFailureInfo, by bit. */
const FAILURES = new Map([
  [0, 'it does not support the hash; try another --hash'],
  [2, 'it does not permit the request'],
  [5, 'it finds the request malformed'],
  [14, 'its clock is not available'],
  [25, 'it has a system failure'],
]);
const TRANSIENT_FAILURES = [14, 25];

// RFC 3161 2.4.2: only `granted` and `grantedWithMods` come with a token.
function tokenOf(reply: Buffer): Buffer {
  const response = attempt(() => Element.fromBer(reply));
  const status = attempt(() => response?.at(0).at(0).expect(TAG.integer).number);
  if (!response || status === undefined) throw new Error('its answer is not an RFC 3161 response');
  if (status === 0 || status === 1) return response.at(1).der;
  const bits = response.at(0).find(TAG.bits)?.bits;
  const [bit = -1, reason = `status ${status}`] =
    [...FAILURES].find(([n]) => (bits?.[n >> 3] ?? 0) & (0x80 >> (n % 8))) ?? [];
  throw new HttpError(`it refused: ${reason}`, TRANSIENT_FAILURES.includes(bit));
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

async function ask(url: URL, data: Uint8Array, hash: SigningHash): Promise<Buffer> {
  const nonce = unsigned(randomBytes(8));
  const imprint = sequence(hashIdentifier(hash), octets(digest(hash, data)));
  const body = {
    type: 'application/timestamp-query',
    bytes: sequence(unsigned(Buffer.of(1)), imprint, nonce, TRUE).der,
  };
  const token = tokenOf(await exchange(url, { ...LIMITS, body }));
  checkFreshToken(token, data, hash, nonce.integer);
  return token;
}

/** Reads one timestamp URL. A wrong one is not repeated, since it may hold a password. */
export function serverOf(text: string): URL {
  const url = httpUrl(text.trim());
  if (url) return url;
  throw usage(
    `${option('timestamp')} needs the URL of an RFC 3161 server, ` +
      'starting with http:// or https://.',
  );
}

/** Tries each server in turn, then goes round again for those whose failure may pass. */
export async function fetchToken(
  data: Uint8Array,
  hash: SigningHash,
  urls: readonly string[],
): Promise<Buffer> {
  const faults = new Map<URL, string>();
  let servers = urls.map(serverOf);
  for (let round = 0; round < ROUNDS && servers.length > 0; round++) {
    if (round > 0) await sleep(FIRST_PAUSE_MS * 2 ** (round - 1) * (0.5 + Math.random()));
    const again: URL[] = [];
    for (const url of servers) {
      try {
        return await ask(url, data, hash);
      } catch (error) {
        faults.set(url, `${url.origin} (${clauseOf(error)})`);
        if (error instanceof HttpError && error.transient) again.push(url);
      }
    }
    servers = again;
  }
  const message = `No timestamp could be had from ${[...faults.values()].join(' or ')}. Check the URL, or add another --timestamp as a fall-back.`;
  throw new ServiceError('timestamp-failed', message);
}
