// A certificate profile of Azure Artifact Signing. The service has no JavaScript SDK, so these
// calls follow its API description.
import type { KeyObject } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SignatureAlgorithm } from '../../core/algorithms.ts';
import { ServiceError } from '../../core/errors.ts';
import { poll, retryAfterMs } from '../../network/retry.ts';
import type { Answer } from '../../network/send.ts';
import { httpUrl } from '../../network/urls.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { isLeaf } from '../../pki/certificates/usage.ts';
import { digest } from '../../pki/encoding/signed.ts';
import { loadCertificates } from '../../pki/material/material.ts';
import { hashesOfCurve } from '../algorithms.ts';
import { fieldsOf } from '../cloud/answers.ts';
import { requestTimeout } from '../cloud/faults.ts';
import type { Signer, StoreOptions } from '../signer.ts';
import { algorithmName, Client, type Refusal } from './client.ts';
import { parseSigningName, type SigningName } from './name.ts';

const SERVICE = 'Azure Artifact Signing';
const API_VERSION = '2024-06-15';
const POLLING = { attempts: Infinity, firstPauseMs: 100, longestPauseMs: 1000 };
/** One signature may take this many timeouts' time. */
const MOST_TIMEOUTS = 6;

/**
 * The state of one signing. Earlier versions of the API name its id and place its result otherwise.
 */
interface Operation {
  id?: string;
  operationId?: string;
  status?: string;
  result?: Result;
}

interface Result {
  signature?: unknown;
  signingCertificate?: unknown;
}

interface Chain {
  leaf: Certificate;
  all: Certificate[];
}

function unusable(what: string): ServiceError {
  const remedy = 'Check the profile in the Azure portal, and any proxy';
  return new ServiceError('key-store-failed', `${SERVICE} sent ${what}. ${remedy}.`);
}

/** The bytes are PKCS#7, as DER or as base64 once more. */
async function readChain(bytes: Buffer): Promise<Chain> {
  const all = await loadCertificates(bytes, 'the chain').catch(() => []);
  const leaf = all.find(isLeaf);
  if (!leaf) throw unusable('no readable signing certificate');
  return { leaf, all };
}

function isPending({ status = '' }: Operation): boolean {
  return /^(NotStarted|Running|InProgress|)$/i.test(status);
}

class ArtifactSigner implements Signer {
  readonly shortLived = true;
  readonly hashes = hashesOfCurve;
  readonly #name: SigningName;
  readonly #client: Client;
  /** The chain of the key that signed last, or of the one that is expected to sign first. */
  #chain: Promise<Chain> | undefined;
  /** The last result's certificates as they were sent, which saves reading the same again. */
  #chainText: string | undefined;

  constructor(name: SigningName) {
    const quotaRemedy = 'choose a larger plan for the account';
    const quota = `${name.host}/${name.account}`;
    this.#name = name;
    this.#client = new Client({ name: SERVICE, quota, quotaRemedy }, name);
  }

  async publicKey(): Promise<KeyObject> {
    return (await this.#currentChain()).leaf.publicKey;
  }

  async certificates(): Promise<Certificate[]> {
    return (await this.#currentChain()).all;
  }

  async sign(data: Uint8Array, algorithm: SignatureAlgorithm): Promise<Uint8Array> {
    const accepted = await this.#request(this.#urlOf(':sign'), {
      signatureAlgorithm: algorithmName(algorithm),
      digest: digest(algorithm.hash, data).toString('base64'),
    });
    const { signature, signingCertificate } = await this.#resultOf(accepted);
    if (typeof signature !== 'string') throw unusable('a result with no signature');
    if (typeof signingCertificate === 'string' && signingCertificate !== this.#chainText) {
      const chain = await readChain(Buffer.from(signingCertificate, 'base64'));
      this.#chain = Promise.resolve(chain);
      this.#chainText = signingCertificate;
    }
    return Buffer.from(signature, 'base64');
  }

  /** Reading the chain spends none of the account's signatures. */
  #currentChain(): Promise<Chain> {
    this.#chain ??= this.#request(this.#urlOf('/sign/certchain')).then(({ body }) =>
      readChain(body),
    );
    return this.#chain;
  }

  async #resultOf(accepted: Answer): Promise<Result> {
    const patience = MOST_TIMEOUTS * requestTimeout();
    const giveUpAt = performance.now() + patience;
    let answer = accepted;
    const finished = await poll(async (attempt) => {
      if (attempt > 1) answer = await this.#request(this.#statusUrl(accepted));
      const operation: Operation & Result = fieldsOf(answer.body);
      if (!isPending(operation)) return operation;
      const pause = retryAfterMs(answer.headers['retry-after']) ?? 0;
      if (performance.now() + pause > giveUpAt) throw this.#unfinished(patience);
      await sleep(pause);
      return undefined;
    }, POLLING);
    if (finished?.status?.toLowerCase() === 'succeeded') return finished.result ?? finished;
    const state = this.#client.describe({ code: finished?.status });
    const said = this.#client.describe(fieldsOf(answer.body)) || 'no reason given';
    throw new ServiceError(
      'key-store-failed',
      `${SERVICE} ended the signing as ${state} (${said}). Check that the profile is active, ` +
        'and that its identity validation has not expired.',
    );
  }

  #unfinished(patience: number): ServiceError {
    return new ServiceError(
      'key-store-unavailable',
      `${SERVICE} did not finish a signature within ${patience / 1000} s. ` +
        'Run again later, or raise PACKSEAL_KEY_TIMEOUT.',
    );
  }

  /**
   * A polling address on another host is not used: the operation's id gives the same on this one.
   */
  #statusUrl({ headers, body }: Answer): URL {
    const location = httpUrl(String(headers['operation-location']));
    if (location && this.#client.isOwn(location)) {
      if (!location.searchParams.has('api-version')) location.search = `api-version=${API_VERSION}`;
      return location;
    }
    const { id, operationId }: Operation = fieldsOf(body);
    const operation = id ?? operationId;
    if (!operation) throw unusable('no address on its own host at which to fetch the signature');
    return this.#urlOf(`/sign/${encodeURIComponent(operation)}`);
  }

  #urlOf(action: string): URL {
    const { account, profile } = this.#name;
    const path = `/codesigningaccounts/${account}/certificateprofiles/${profile}${action}`;
    return new URL(`${path}?api-version=${API_VERSION}`, this.#client.origin);
  }

  /** A POST if there is a body. Each call is tried again by itself, so no poll signs twice. */
  #request(url: URL, body?: object): Promise<Answer> {
    const isChain = url.pathname.endsWith('/certchain');
    const accept = isChain ? 'application/pkcs7-mime, application/json' : 'application/json';
    const headers: Record<string, string> = { accept };
    if (body) headers['content-type'] = 'application/json';
    const request = { method: body ? 'POST' : 'GET', headers, body: body && JSON.stringify(body) };
    return this.#client.call(
      ({ signal }) => this.#client.request(url, { ...request, signal }),
      (refusal) => this.#explain(refusal),
    );
  }

  #explain({ status, message: said }: Refusal): ServiceError {
    const { account, profile, host } = this.#name;
    const subject = `the profile ${account}/${profile} at ${host}`;
    if (status === 403) {
      return new ServiceError(
        'key-permission-denied',
        `${SERVICE} denied the use of ${subject} (${said}). Assign the role "Artifact Signing ` +
          'Certificate Profile Signer" on it, and check the region and both names.',
      );
    }
    if (status === 404) {
      return new ServiceError(
        'key-not-found',
        `${SERVICE} does not know ${subject} (${said}). Check the region and both names.`,
      );
    }
    const remedy = 'Check the profile in the Azure portal';
    return new ServiceError(
      'key-store-failed',
      `${SERVICE} failed on ${subject} (${said}). ${remedy}.`,
    );
  }

  [Symbol.asyncDispose](): Promise<void> {
    this.#client[Symbol.dispose]();
    return Promise.resolve();
  }
}

export function openSigner(key: string, { label }: StoreOptions): Signer {
  return new ArtifactSigner(parseSigningName(key, label));
}
