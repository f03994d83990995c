// Gets a token from one of the user's RFC 3161 servers.
import type { SigningHash } from '../../core/algorithms.ts';
import { clauseOf, ServiceError, usage } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { exchange, HttpError, NoAnswer, TooManyRequests } from '../../network/http.ts';
import { paceOf, quotaPatience, Throttled, type Pace } from '../../network/pace.ts';
import { poll } from '../../network/retry.ts';
import { durationFrom } from '../../network/settings.ts';
import { httpUrl } from '../../network/urls.ts';
import {
  type FreshToken,
  MAX_TOKEN_BYTES,
  timestampQuery,
  TimestampRefusal,
} from './timestamp-query.ts';

const ROUNDS = { attempts: 3, firstPauseMs: 750 };
const DEMOTED_FOR_MS = 10 * 60_000;

/** When each server last kept a request waiting in vain, by URL. An answer clears it. */
const lastSilences = new Map<string, number>();

/** The URLs that have answered. From them a 503 is a rate limit, as nginx words one by default. */
const proven = new Set<string>();

function wasSilent(server: URL): boolean {
  return performance.now() - (lastSilences.get(server.href) ?? -Infinity) < DEMOTED_FOR_MS;
}

function paceFor(server: URL): Pace {
  return paceOf(`The timestamp server ${server.origin}`, server.href);
}

function mayPass(fault: unknown): boolean {
  return (fault instanceof HttpError || fault instanceof TimestampRefusal) && fault.transient;
}

/** Reads one timestamp URL. A wrong one is not repeated, since it may hold a password. */
function serverOf(text: string): URL {
  const url = httpUrl(text.trim());
  if (url) return url;
  throw usage(
    `${option('timestamp')} needs the URL of an RFC 3161 server, ` +
      'starting with http:// or https://.',
  );
}

/** The search for one token, which remembers what each server answered. */
class Search {
  readonly #data: Uint8Array;
  readonly #hash: SigningHash;
  readonly #timeoutMs = durationFrom('PACKSEAL_TIMESTAMP_TIMEOUT', 15);
  readonly #patienceMs = quotaPatience();
  readonly #faults = new Map<URL, unknown>();
  /** The servers that are still worth asking. */
  #servers: URL[];
  /** Those that earlier packages have waited for already. They get one chance. */
  readonly #demoted: URL[];

  constructor(data: Uint8Array, hash: SigningHash, servers: URL[]) {
    this.#data = data;
    this.#hash = hash;
    this.#servers = servers;
    this.#demoted = servers.filter(wasSilent);
  }

  /**
   * Asks each server once. A server that is free comes before a wait for one that is over its
   * quota, and that comes before one that was silent.
   */
  async round(): Promise<FreshToken | undefined> {
    const silent = this.#servers.filter(wasSilent);
    const answering = this.#servers.filter((server) => !silent.includes(server));
    const hasChoice = answering.length > 1;
    const token = hasChoice ? await this.#askEach(answering, 'runUnlessPaused') : undefined;
    if (token) return token;
    const toWaitFor = answering.filter((server) => !hasChoice || this.#isThrottled(server));
    const waitedFor = await this.#askEach([...toWaitFor, ...silent], 'run');
    if (waitedFor) return waitedFor;
    this.#servers = this.#servers.filter((server) => this.#deservesAnotherRound(server));
    if (this.#servers.length === 0) throw this.failure();
    return undefined;
  }

  failure(): ServiceError {
    const reasons = [...this.#faults].map(([url, fault]) => `${url.origin} (${clauseOf(fault)})`);
    const remedy = [...this.#faults.keys()].some((server) => this.#isThrottled(server))
      ? `Its quota allows none within ${this.#patienceMs / 1000} s: raise PACKSEAL_QUOTA_WAIT`
      : 'Check the URL and any proxy';
    return new ServiceError(
      'timestamp-failed',
      `No timestamp could be had from ${reasons.join(' or ')}. ` +
        `${remedy}, or add another ${option('timestamp')} as a fall-back.`,
    );
  }

  #isThrottled(server: URL): boolean {
    return this.#faults.get(server) instanceof Throttled;
  }

  #deservesAnotherRound(server: URL): boolean {
    const fault = this.#faults.get(server);
    const isStillSilent = fault instanceof NoAnswer && this.#demoted.includes(server);
    return mayPass(fault) && !isStillSilent;
  }

  async #askEach(servers: URL[], how: 'run' | 'runUnlessPaused'): Promise<FreshToken | undefined> {
    for (const server of servers) {
      try {
        return await paceFor(server)[how](() => this.#ask(server));
      } catch (error) {
        this.#faults.set(server, error);
      }
    }
    return undefined;
  }

  async #ask(server: URL): Promise<FreshToken> {
    const query = timestampQuery(this.#data, this.#hash);
    const body = { type: 'application/timestamp-query', bytes: query.bytes };
    const limits = { timeoutMs: this.#timeoutMs, maxBytes: MAX_TOKEN_BYTES };
    try {
      const reply = await exchange(server, { ...limits, body });
      lastSilences.delete(server.href);
      proven.add(server.href);
      return query.tokenFrom(reply);
    } catch (error) {
      if (error instanceof NoAnswer) lastSilences.set(server.href, performance.now());
      const isBusy = error instanceof HttpError && error.status === 503 && proven.has(server.href);
      if (isBusy) throw new Throttled(error.message);
      throw error instanceof TooManyRequests ? new Throttled(error.message, error.afterMs) : error;
    }
  }
}

/**
 * The TimeStampToken over `data`, from the first server that gives a sound one. Servers whose
 * failure may pass are asked again. Throws a ServiceError with every server's reason.
 */
export async function fetchToken(
  data: Uint8Array,
  hash: SigningHash,
  urls: readonly string[],
): Promise<FreshToken> {
  const search = new Search(data, hash, urls.map(serverOf));
  const token = await poll(() => search.round(), ROUNDS);
  if (!token) throw search.failure();
  return token;
}
