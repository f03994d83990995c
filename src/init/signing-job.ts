// Joins what the stores of a workflow's keys need into one job.
import { storeNameOf, type StoreName } from '../signers/stores.ts';
import {
  inputOf,
  read,
  settingOf,
  variable,
  type Identity,
  type Instruction,
  type Key,
  type Setting,
  type SetUp,
  type StoreSetup,
} from './setup.ts';
import { setUpAws } from './stores/aws.ts';
import { setUpAzure } from './stores/azure.ts';
import { setUpGoogle } from './stores/google.ts';
import { setUpLocal } from './stores/local.ts';
import { setUpPkcs11 } from './stores/pkcs11.ts';
import { setUpVault } from './stores/vault.ts';
import { Remarked, type Item, type Mapping } from './yaml.ts';

const SET_UP: Record<StoreName, SetUp> = {
  aws: setUpAws,
  gcp: setUpGoogle,
  'azure-key-vault': setUpAzure,
  'azure-signing': setUpAzure,
  vault: setUpVault,
  pkcs11: setUpPkcs11,
  local: setUpLocal,
};

export const ACTION = 'packseal/packseal@v1';
export const CHECKOUT = { uses: 'actions/checkout@v5', with: { 'persist-credentials': false } };

/** What a job must do that signs with these keys. */
export interface JobParts {
  /** The steps that fetch what is to be signed. */
  fetch: Item[];
  /** The inputs of packseal's step that stand before and after those of the keys. */
  before: Mapping;
  after: Mapping;
}

function merged(mappings: (Mapping | undefined)[]): Mapping {
  return Object.fromEntries(mappings.flatMap((mapping) => Object.entries(mapping ?? {})));
}

function settingsInstruction(settings: Setting[]): Instruction[] {
  if (settings.length === 0) return [];
  const parts = settings.map(({ kind, name, meaning }) => `the ${kind} \`${name}\` to ${meaning}`);
  return [{ text: `In that environment, set ${parts.join('; ')}.` }];
}

export class SigningJob {
  readonly #keys: Key[];
  readonly #identity: Identity;
  readonly #stores: StoreSetup[];

  constructor(keys: Key[], identity: Identity) {
    const setUpOf = ({ uri, label }: Key): SetUp => SET_UP[storeNameOf(uri, label)];
    this.#keys = keys;
    this.#identity = identity;
    this.#stores = [...new Set(keys.map(setUpOf))].map((setUp) => {
      const ownKeys = keys.filter((key) => setUpOf(key) === setUp);
      return setUp(ownKeys, identity);
    });
  }

  job({ fetch, before, after }: JobParts): Mapping {
    const stores = this.#stores;
    const runner = stores.find((store) => store.runner)?.runner;
    const usesOidc = stores.some((store) => store.usesOidc);
    // On a runner that stays, the checkout also clears away the files of the last release.
    const checksOut = runner !== undefined || this.#keys.some((key) => key.certificates.length > 0);
    const env = merged(stores.map((store) => store.env));
    const step = {
      uses: ACTION,
      with: merged([before, this.#keyInputs(), ...stores.map((store) => store.inputs), after]),
      env: Object.keys(env).length > 0 ? env : undefined,
    };
    return {
      'runs-on': runner ?? 'ubuntu-latest',
      environment: this.#identity.environment,
      permissions: {
        contents: new Remarked('write', 'to publish'),
        'id-token': usesOidc ? new Remarked('write', 'to sign in to the key store') : undefined,
      },
      steps: [
        ...(checksOut ? [CHECKOUT] : []),
        ...fetch,
        ...stores.flatMap((store) => store.signIn ?? []),
        step,
      ],
    };
  }

  /** What the owner must set up, in order, for the job to run. */
  instructions(): Instruction[] {
    const { environment, tags } = this.#identity;
    const settings = [
      ...this.#stores.flatMap((store) => store.settings ?? []),
      ...this.#keys.flatMap((key) => this.#certificateSetting(key) ?? []),
    ];
    const text =
      `In the repository's settings, create the environment \`${environment}\` and limit it to ` +
      `the tags \`${tags}\`. Whoever can push such a tag can sign, so protect those tags, or ` +
      'give the environment required reviewers.';
    return [
      ...this.#stores.flatMap((store) => store.instructions),
      { text },
      ...settingsInstruction(settings),
    ];
  }

  /** A certificate that is neither in the repository nor in the store comes from a variable. */
  #certificateSetting(key: Key): Setting | undefined {
    const isInStore = this.#stores.some((store) => store.certified?.includes(key));
    if (isInStore || key.certificates.length > 0) return undefined;
    const meaning = `the ${key.role}'s certificate and its issuers, as PEM`;
    return variable(settingOf(key, 'CERTIFICATE'), meaning);
  }

  #keyInputs(): Mapping {
    const inputs: Mapping = {};
    for (const key of this.#keys) {
      const setting = this.#certificateSetting(key);
      const files = key.certificates.length > 0 ? key.certificates.join('\n') : undefined;
      inputs[inputOf(key, 'key')] = key.uri;
      inputs[inputOf(key, 'cert')] = setting ? read(setting) : files;
    }
    return inputs;
  }
}
