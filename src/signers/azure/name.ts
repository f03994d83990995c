// Reads the names of Azure keys. Only Azure's own hosts pass, because a token is sent to the host.
import { PacksealError } from '../../core/errors.ts';

interface Cloud {
  /** Its sign-in service. */
  authority: string;
  /** The audience of an OIDC token that it takes in exchange for one of its own. */
  exchangeAudience: string;
}

/** Where a token for a host comes from, and what it is for. */
export interface Audience extends Cloud {
  host: string;
  /** The resource that the token is issued for. */
  resource: string;
}

export interface KeyVaultName extends Audience {
  name: string;
  version: string | undefined;
  isManagedHsm: boolean;
}

export interface SigningName extends Audience {
  account: string;
  profile: string;
}

const PUBLIC_CLOUD: Cloud = {
  authority: 'https://login.microsoftonline.com',
  exchangeAudience: 'api://AzureADTokenExchange',
};
const US_GOVERNMENT: Cloud = {
  authority: 'https://login.microsoftonline.us',
  exchangeAudience: 'api://AzureADTokenExchangeUSGov',
};
const CHINA: Cloud = {
  authority: 'https://login.chinacloudapi.cn',
  exchangeAudience: 'api://AzureADTokenExchangeChina',
};

/** By the domain under which their vaults lie. */
const CLOUDS = new Map([
  ['azure.net', PUBLIC_CLOUD],
  ['usgovcloudapi.net', US_GOVERNMENT],
  ['azure.cn', CHINA],
]);

const WORD = String.raw`[a-z\d][a-z\d-]*`;
const VAULT_HOST = String.raw`(?:${WORD}\.)+(?<kind>vault|managedhsm)\.(?<domain>[a-z]+\.[a-z]+)`;
const KEY_VAULT_NAME = new RegExp(
  `^(?:azurekms|https)://(?<host>${VAULT_HOST})(?::443)?/(?:keys/|certificates/)?` +
    String.raw`(?<name>[a-z\d-]+)(?:/(?<version>[a-z\d]+))?/?$`,
  'i',
);
const SIGNING_NAME = new RegExp(
  String.raw`^azuresigning://(?<host>${WORD}\.codesigning\.azure\.net)` +
    `/(?<account>${WORD})/(?<profile>${WORD})/?$`,
  'i',
);

/** Reads `azurekms://HOST/NAME[/VERSION]`, or the identifier of a key or a certificate. */
export function readKeyVaultName(text: string): KeyVaultName | undefined {
  const { host, kind, domain = '', name, version } = KEY_VAULT_NAME.exec(text)?.groups ?? {};
  const cloud = CLOUDS.get(domain.toLowerCase());
  if (!host || !kind || !name || !cloud) return undefined;
  return {
    host: host.toLowerCase(),
    resource: `https://${kind}.${domain}`.toLowerCase(),
    ...cloud,
    name,
    version,
    isManagedHsm: kind.toLowerCase() === 'managedhsm',
  };
}

export function parseKeyVaultName(key: string, label: string): KeyVaultName {
  const name = readKeyVaultName(key);
  if (name) return name;
  throw new PacksealError(
    'key-name-invalid',
    `${label} is not an Azure key. Use azurekms://VAULT.vault.azure.net/NAME[/VERSION], or ` +
      'HSM.managedhsm.azure.net as the host. Another endpoint goes in PACKSEAL_AZURE_ENDPOINT.',
  );
}

export function parseSigningName(key: string, label: string): SigningName {
  const { host, account, profile } = SIGNING_NAME.exec(key)?.groups ?? {};
  if (host && account && profile) {
    const resource = 'https://codesigning.azure.net';
    return { host: host.toLowerCase(), resource, ...PUBLIC_CLOUD, account, profile };
  }
  throw new PacksealError(
    'key-name-invalid',
    `${label} is not an Azure Artifact Signing profile. ` +
      'Use azuresigning://REGION.codesigning.azure.net/ACCOUNT/PROFILE, with a region such as weu.',
  );
}
