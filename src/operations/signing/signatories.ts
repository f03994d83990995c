// Who signs: keys that are opened once for a whole batch, and fitted to each package's format.
import { usage } from '../../core/errors.ts';
import type { FormatName, Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { Identity } from '../../pki/signing/identity.ts';
import { openIdentity } from '../../signers/open.ts';
import type { Signatory } from '../../xmldsig/writer.ts';
import type { Settings } from '../options/check.ts';
import {
  checkLifetime,
  type Extras,
  loadExtras,
  signatoryOf,
  takesExtras,
  unusedExtras,
  withheldFromTizen,
} from './extras.ts';
import {
  countersigningSources,
  type KeySource,
  type KeySources,
  signingSources,
} from './key-sources.ts';

/** The signatories of one package. */
interface Fitted {
  signatories: [Signatory, ...Signatory[]];
  /** Warnings of what the user asked for, but the signatures do not get. */
  problems: Problem[];
}

export interface Countersigners {
  distributor: Signatory;
  secondDistributor?: Signatory;
  problems: Problem[];
}

export interface Signers extends Partial<Countersigners> {
  author: Signatory;
  problems: Problem[];
}

/** Only these formats add two distributors' signatures in one pass. */
const WIDGET_FORMATS: readonly FormatName[] = ['widget', 'tizen', 'widget-manifest'];

/** Opens when the first package needs it. A failure is not tried again, but fails every package. */
class LazyKey implements AsyncDisposable {
  readonly #source: KeySource;
  readonly #extras: Extras;
  #opening: Promise<Identity> | undefined;
  /** It is kept, since choosing the revocation data reads every CRL. */
  #signatory: Signatory | undefined;

  constructor(source: KeySource, extras: Extras) {
    this.#source = source;
    this.#extras = extras;
  }

  async for(format: FormatName): Promise<Signatory> {
    this.#opening ??= this.#source.options().then(openIdentity);
    // A store may replace its key in the middle of a batch.
    const identity = await (await this.#opening).latest();
    checkLifetime(identity, this.#extras, format);
    if (!takesExtras(format)) return { identity, crls: [], ocsp: [] };
    if (this.#signatory?.identity !== identity) {
      this.#signatory = signatoryOf(identity, this.#extras);
    }
    return this.#signatory;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const identity = await this.#opening?.catch(() => undefined);
    await identity?.[Symbol.asyncDispose]();
  }
}

/** The keys of one batch, in the order in which they sign. */
class KeyRing implements AsyncDisposable {
  /** What may be paths of the user's files, which no output is to overwrite. */
  readonly files: readonly unknown[];
  readonly #first: LazyKey;
  readonly #others: readonly LazyKey[];
  readonly #extras: Extras;

  constructor(sources: KeySources, extras: Extras) {
    const [first, ...others] = sources;
    this.files = sources.flatMap(({ files }) => files);
    this.#first = new LazyKey(first, extras);
    this.#others = others.map((source) => new LazyKey(source, extras));
    this.#extras = extras;
  }

  protected async fit(format: FormatName): Promise<Fitted> {
    const signatories: Fitted['signatories'] = [await this.#first.for(format)];
    for (const key of this.#others) signatories.push(await key.for(format));
    const problems = takesExtras(format)
      ? unusedExtras(this.#extras, signatories)
      : withheldFromTizen(this.#extras);
    return { signatories, problems };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all([this.#first, ...this.#others].map((key) => key[Symbol.asyncDispose]()));
  }
}

/** The certificates are read now, while another thread may be listing the first package. */
async function prepared(sources: KeySources): Promise<KeySources> {
  for (const source of sources) await source.prepare?.();
  return sources;
}

function checkTakesTwoDistributors(format: FormatName): void {
  if (WIDGET_FORMATS.includes(format)) return;
  throw usage(
    `The profile has two distributors, and the format ${format} takes one at a time. ` +
      `Name the keys with ${option('key')} instead.`,
  );
}

export class SigningKeys extends KeyRing {
  /** Checks the key options, and reads the profile. No key is opened yet. */
  static async of(settings: Settings<'sign'>): Promise<SigningKeys> {
    const sources = await prepared(signingSources(settings));
    return new SigningKeys(sources, await loadExtras(settings));
  }

  async for(format: FormatName): Promise<Signers> {
    const { signatories, problems } = await this.fit(format);
    const [author, distributor, secondDistributor] = signatories;
    if (secondDistributor) checkTakesTwoDistributors(format);
    return { author, distributor, secondDistributor, problems };
  }
}

export class CountersigningKeys extends KeyRing {
  /** Checks the key options, and reads the profile. No key is opened yet. */
  static async of(settings: Settings<'countersign'>): Promise<CountersigningKeys> {
    const sources = await prepared(countersigningSources(settings));
    return new CountersigningKeys(sources, await loadExtras(settings));
  }

  async for(format: FormatName): Promise<Countersigners> {
    const { signatories, problems } = await this.fit(format);
    const [distributor, secondDistributor] = signatories;
    if (secondDistributor) checkTakesTwoDistributors(format);
    return { distributor, secondDistributor, problems };
  }
}
