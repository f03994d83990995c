// One question to an RFC 3161 server, and the reading of its reply. Transport is elsewhere.
import { randomBytes } from 'node:crypto';
import { OctetString } from '@peculiar/asn1-schema';
import { MessageImprint, PKIStatus, PKIStatusInfo, TimeStampReq } from '@peculiar/asn1-tsp';
import type { SigningHash } from '../../core/algorithms.ts';
import { option } from '../../core/spelling.ts';
import { allowsPurpose, checkValidity } from '../certificates/usage.ts';
import { attempt } from '../encoding/attempt.ts';
import { fieldsOf, withDerFraming } from '../encoding/der.ts';
import { hashIdentifier } from '../encoding/identifiers.ts';
import { decode, encode } from '../encoding/schema.ts';
import { digest } from '../encoding/signed.ts';
import { integerOf, unsignedInteger } from '../encoding/values.ts';
import { openToken, type Token } from './timestamp-token.ts';

export { MAX_TOKEN_BYTES } from './timestamp-token.ts';

const MAX_QUOTE_LENGTH = 200;

/** A token that answers a query: its DER, and what it says. */
export interface FreshToken {
  der: Buffer;
  opened: Token;
}

export interface TimestampQuery {
  /** The body to post, as `application/timestamp-query`. */
  bytes: Buffer;
  /**
   * The token in the server's reply, checked against this query. Throws a TimestampRefusal if the
   * server said no, and a plain error for any other fault. Each message is a clause.
   */
  tokenFrom(reply: Buffer): FreshToken;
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

/** The bits of PKIFailureInfo (RFC 3161 2.4.2). The library's own names for them are one off. */
function knownFailures(): { bit: number; reason: string; transient?: boolean }[] {
  return [
    { bit: 0, reason: `it does not support the hash; try another ${option('hash')}` },
    { bit: 2, reason: 'it does not permit the request' },
    { bit: 5, reason: 'it finds the request malformed' },
    { bit: 14, reason: 'its clock is not available', transient: true },
    { bit: 15, reason: 'it does not accept the policy' },
    { bit: 25, reason: 'it has a system failure', transient: true },
  ];
}

function refusalOf({ status, statusString, failInfo }: PKIStatusInfo): TimestampRefusal {
  const bits = new Uint8Array(failInfo?.value ?? new ArrayBuffer(0));
  const isSet = (bit: number): boolean => ((bits[bit >> 3] ?? 0) & (0x80 >> (bit % 8))) !== 0;
  const failure = knownFailures().find(({ bit }) => isSet(bit));
  const reason = failure?.reason ?? `status ${status}`;
  // The server's words stay one quoted line, whatever characters they hold.
  const said = statusString?.join(' ') ?? '';
  const words = said
    .replace(/\p{C}+/gu, ' ')
    .trim()
    .slice(0, MAX_QUOTE_LENGTH);
  const quote = words ? `, saying ${JSON.stringify(words)}` : '';
  const transient = failure?.transient ?? status === PKIStatus.waiting;
  return new TimestampRefusal(`it refused: ${reason}${quote}`, transient);
}

/** The token is taken from the reply as bytes, since it is stored just as it was signed. */
function grantedToken(reply: Buffer): Buffer {
  const [statusField, token] = attempt(() => fieldsOf(withDerFraming(reply))) ?? [];
  const info = attempt(() => decode(statusField, PKIStatusInfo));
  if (!info) throw new Error('its answer is not an RFC 3161 response');
  const isGranted = info.status === PKIStatus.granted || info.status === PKIStatus.grantedWithMods;
  if (!isGranted) throw refusalOf(info);
  if (!token) throw new Error('its answer holds no token');
  return token;
}

/** Refuses a token that no verifier could trust, before it is stored. */
function checkUsable({ authority, defect, time }: Token): void {
  if (!authority) throw new Error("its token lacks the authority's certificate");
  if (defect) throw new Error(defect);
  if (!allowsPurpose(authority, 'timestamping')) {
    throw new Error('its certificate is not for timestamping');
  }
  if (checkValidity(authority, time, '').length > 0) {
    throw new Error('its certificate is out of date');
  }
}

/** A query for a timestamp over `data`, with a nonce of its own. */
export function timestampQuery(data: Uint8Array, hash: SigningHash): TimestampQuery {
  const nonce = unsignedInteger(randomBytes(8));
  const messageImprint = new MessageImprint({
    hashAlgorithm: hashIdentifier(hash),
    hashedMessage: new OctetString(digest(hash, data)),
  });
  return {
    bytes: encode(new TimeStampReq({ messageImprint, nonce, certReq: true })),
    tokenFrom(reply) {
      const der = grantedToken(reply);
      const opened = openToken({ token: der, data }, []);
      if (opened.nonce !== integerOf(nonce) || !opened.hashes.includes(hash)) {
        throw new Error('its token answers another request');
      }
      checkUsable(opened);
      return { der, opened };
    },
  };
}
