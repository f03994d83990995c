// From the user's options to a key that is ready to sign.
import type { KeyObject } from 'node:crypto';
import type { Material } from '../core/algorithms.ts';
import { PacksealError } from '../core/errors.ts';
import type { Problem } from '../core/report.ts';
import { option } from '../core/spelling.ts';
import type { Certificate } from '../pki/certificates/certificate.ts';
import type { Identity } from '../pki/signing/identity.ts';
import { checkSigningChain, type ChainRules } from '../pki/signing/preflight.ts';
import { borrow } from './custom.ts';
import { checkedKey, isReplaced, type CheckedKey } from './opening/checked-key.ts';
import { pair, readCertificates, type Pairing } from './opening/pairing.ts';
import { startingAgain } from './opening/sign-again.ts';
import type { Signer, StoreOptions } from './signer.ts';
import { openStore } from './stores.ts';

export interface IdentityOptions
  extends
    Omit<StoreOptions, 'given' | 'certLabel'>,
    Pick<ChainRules, 'allowLegacy' | 'allowExpired' | 'renewal'> {
  key: string | Signer;
  cert?: (Certificate | Material)[];
  /** How messages name the option behind `cert`, if it is not the usual one. */
  certLabel?: string;
}

type Settings = IdentityOptions & StoreOptions;

function givenCertificates(options: IdentityOptions): Promise<Certificate[]> {
  const { cert = [], certLabel = option('cert'), password } = options;
  return readCertificates(cert, { certLabel, password });
}

/** An open key and what is known of it. It need not have a certificate, or be fit to sign. */
export class OpenKey implements AsyncDisposable {
  readonly publicKey: KeyObject;
  /** The store hides the public key, so it is the certificate's until a signature proves it. */
  readonly isPresumed: boolean;
  /** The key's certificate, and then its issuers. It is empty if `certificateFault` is set. */
  readonly chain: Certificate[];
  /** Why there is no chain: `signing-certificate-missing` or `key-certificate-mismatch`. */
  readonly certificateFault: PacksealError | undefined;
  /** The store replaces the key and its certificate every few days. */
  readonly shortLived: boolean;
  readonly #signer: Signer;
  readonly #settings: Settings;
  readonly #pairing: Pairing;
  #checked: Promise<CheckedKey> | undefined;
  #successor: Promise<OpenKey> | undefined;

  private constructor(signer: Signer, settings: Settings, pairing: Pairing) {
    this.publicKey = pairing.publicKey;
    this.isPresumed = pairing.presumedFrom !== undefined;
    this.chain = pairing.chain;
    this.certificateFault = pairing.fault;
    this.shortLived = signer.shortLived ?? false;
    this.#signer = signer;
    this.#settings = settings;
    this.#pairing = pairing;
  }

  /** The certificates are read first, so that a wrong path costs no login. */
  static async open(options: IdentityOptions): Promise<OpenKey> {
    const { key, certLabel = option('cert') } = options;
    const given = await givenCertificates(options);
    const settings = { ...options, certLabel, given };
    const signer = typeof key === 'string' ? await openStore(key, settings) : borrow(key, settings);
    try {
      return new OpenKey(signer, settings, await pair(signer, settings));
    } catch (error) {
      await signer[Symbol.asyncDispose]();
      throw error;
    }
  }

  /** What stands against signing with the chain, and what the user should know about it. */
  checkChain(): Problem[] {
    const rules = { ...this.#settings, shortLived: this.shortLived };
    return [...checkSigningChain(this.chain, rules), ...this.#pairing.warnings];
  }

  /** The means to sign. It rejects if packseal cannot sign with this kind of key, or this hash. */
  checked(): Promise<CheckedKey> {
    this.#checked ??= checkedKey(this.#signer, this.#pairing, this.#settings);
    return this.#checked;
  }

  /** This key, or the one that the store has put in its place. Both share one connection. */
  async latest(): Promise<OpenKey> {
    if (!(await isReplaced(this.#signer, this.publicKey))) return this;
    this.#successor ??= pair(this.#signer, this.#settings).then(
      (pairing) => new OpenKey(this.#signer, this.#settings, pairing),
    );
    return (await this.#successor).latest();
  }

  /** Has `work` sign, and runs it again if the store turns down a hash or replaces the key. */
  signing<T>(work: (key: CheckedKey) => Promise<T>): Promise<T> {
    return startingAgain(async () => {
      const latest = await this.latest();
      return work(await latest.checked());
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#signer[Symbol.asyncDispose]();
  }
}

/** The same options, with their certificates already read. */
export async function withCertificatesRead(options: IdentityOptions): Promise<IdentityOptions> {
  return { ...options, cert: await givenCertificates(options) };
}

function refuseErrors(problems: readonly Problem[]): void {
  const errors = problems.filter(({ severity }) => severity === 'error');
  if (!errors[0]) return;
  throw new PacksealError(errors[0].code, errors.map(({ message }) => message).join(' '));
}

async function identityOf(key: OpenKey): Promise<Identity> {
  if (key.certificateFault) throw key.certificateFault;
  const checked = await key.checked();
  const problems = key.checkChain();
  refuseErrors(problems);
  const identity: Identity = {
    ...checked,
    certificate: key.chain[0] as Certificate,
    chain: key.chain,
    shortLived: key.shortLived,
    warnings: problems,
    async latest() {
      const latest = await key.latest();
      return latest === key ? identity : identityOf(latest);
    },
    [Symbol.asyncDispose]: () => key[Symbol.asyncDispose](),
  };
  return identity;
}

/** Opens a key, finds its certificate and chain, and refuses a pair that is unfit to sign. */
export async function openIdentity(options: IdentityOptions): Promise<Identity> {
  const key = await OpenKey.open(options);
  try {
    return await identityOf(key);
  } catch (error) {
    await key[Symbol.asyncDispose]();
    throw error;
  }
}
