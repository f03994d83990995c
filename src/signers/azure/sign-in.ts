// Chooses how to sign in to Azure. DefaultAzureCredential is not used, because it would ask the
// metadata address of every machine that has no other credentials.
import { existsSync } from 'node:fs';
import {
  AzureCliCredential,
  ClientAssertionCredential,
  ClientCertificateCredential,
  ClientSecretCredential,
  ManagedIdentityCredential,
  type TokenCredential,
} from '@azure/identity';
import { usage } from '../../core/errors.ts';
import { requestTimeout } from '../cloud/faults.ts';
import { readSecretFile } from '../secret-file.ts';
import type { SdkOptions } from './sdk.ts';

/** What a way of signing in is given. */
export interface Means {
  sdk: SdkOptions & { authorityHost: string; disableInstanceDiscovery: true };
  /** The GitHub runner's OIDC token, for Azure as its audience. */
  runnerToken: () => Promise<string>;
}

export interface SignIn {
  /** Its name in AZURE_TOKEN_CREDENTIALS, as Azure's SDKs spell it. */
  name: string;
  /** It is chosen unasked if all of these are set. Without them, it is only ever asked for. */
  variables?: string[];
  /** What to do when it gives no token. */
  remedy: string;
  credential(means: Means): TokenCredential;
}

const setting = (name: string): string => process.env[name]?.trim() ?? '';
const tenant = (): string => setting('AZURE_TENANT_ID');
const client = (): string => setting('AZURE_CLIENT_ID');

/** The value is not quoted, since it may be the secret itself in place of its path. */
function pathIn(variable: string): string {
  if (existsSync(setting(variable))) return setting(variable);
  throw new Error(`${variable} is not the path of a file that exists`);
}

const APPLICATION = ['AZURE_TENANT_ID', 'AZURE_CLIENT_ID'];

export const MANAGED_IDENTITY: SignIn = {
  name: 'ManagedIdentityCredential',
  remedy: 'Give this machine a managed identity, and name a user-assigned one in AZURE_CLIENT_ID',
  credential: ({ sdk }) =>
    new ManagedIdentityCredential({ ...sdk, clientId: client() || undefined }),
};

export const AZURE_CLI: SignIn = {
  name: 'AzureCliCredential',
  variables: [],
  remedy:
    'Run azure/login or "az login" first, or set AZURE_TENANT_ID and AZURE_CLIENT_ID ' +
    'in a job with "id-token: write"',
  credential: () => new AzureCliCredential({ processTimeoutInMs: 3 * requestTimeout() }),
};

/** In the order in which they are considered. */
const SIGN_INS: SignIn[] = [
  {
    name: 'EnvironmentCredential',
    variables: [...APPLICATION, 'AZURE_CLIENT_SECRET'],
    remedy: 'Check AZURE_TENANT_ID and AZURE_CLIENT_ID, and that AZURE_CLIENT_SECRET is current',
    credential: ({ sdk }) =>
      new ClientSecretCredential(tenant(), client(), setting('AZURE_CLIENT_SECRET'), sdk),
  },
  {
    name: 'EnvironmentCredential',
    variables: [...APPLICATION, 'AZURE_CLIENT_CERTIFICATE_PATH'],
    remedy:
      "Name a PEM file with the application's certificate and key in AZURE_CLIENT_CERTIFICATE_PATH",
    credential({ sdk }) {
      const certificate = {
        certificatePath: pathIn('AZURE_CLIENT_CERTIFICATE_PATH'),
        certificatePassword: process.env.AZURE_CLIENT_CERTIFICATE_PASSWORD,
      };
      const sendCertificateChain = /^(true|1)$/i.test(
        setting('AZURE_CLIENT_SEND_CERTIFICATE_CHAIN'),
      );
      const options = { ...sdk, sendCertificateChain };
      return new ClientCertificateCredential(tenant(), client(), certificate, options);
    },
  },
  {
    name: 'WorkloadIdentityCredential',
    variables: [...APPLICATION, 'AZURE_FEDERATED_TOKEN_FILE'],
    remedy: "Check the federated credential against the token's issuer, subject and audience",
    credential({ sdk }) {
      const variable = 'AZURE_FEDERATED_TOKEN_FILE';
      const token = readSecretFile(setting(variable), `the file that ${variable} names`).trim();
      return new ClientAssertionCredential(tenant(), client(), () => Promise.resolve(token), sdk);
    },
  },
  {
    name: 'WorkloadIdentityCredential',
    variables: [...APPLICATION, 'ACTIONS_ID_TOKEN_REQUEST_URL', 'ACTIONS_ID_TOKEN_REQUEST_TOKEN'],
    remedy:
      "Give the application a federated credential whose subject is this job's, " +
      'such as repo:OWNER/REPO:environment:release',
    credential: ({ sdk, runnerToken }) =>
      new ClientAssertionCredential(tenant(), client(), runnerToken, sdk),
  },
  AZURE_CLI,
  MANAGED_IDENTITY,
];

/** Azure's SDKs also know these two groups. Neither is taken to ask for a managed identity. */
function isAskedFor({ name }: SignIn, wanted: string): boolean {
  if (wanted === 'dev') return name === AZURE_CLI.name;
  if (wanted === 'prod') return name !== AZURE_CLI.name && name !== MANAGED_IDENTITY.name;
  return name.toLowerCase() === wanted;
}

/** The first way whose variables are set, among those that AZURE_TOKEN_CREDENTIALS allows. */
export function chooseSignIn(): SignIn {
  const wanted = setting('AZURE_TOKEN_CREDENTIALS').toLowerCase();
  if (isAskedFor(MANAGED_IDENTITY, wanted)) return MANAGED_IDENTITY;
  const allowed = SIGN_INS.filter((signIn) => !wanted || isAskedFor(signIn, wanted));
  const chosen = allowed.find(({ variables }) => variables?.every(setting));
  if (chosen) return chosen;
  const names = [...new Set(SIGN_INS.map(({ name }) => name))].join(', ');
  throw usage(
    'AZURE_TOKEN_CREDENTIALS names no way to sign in whose variables are set. ' +
      `Set them, unset it, or use another of ${names}.`,
  );
}
