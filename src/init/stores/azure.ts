// Key Vault, Managed HSM and Artifact Signing, which share one sign-in.
import { parseKeyVaultName, parseSigningName } from '../../signers/azure/name.ts';
import { storeNameOf } from '../../signers/stores.ts';
import { principalName, subjectEnding, subjectOf } from '../claims.ts';
import {
  read,
  shell,
  variable,
  type Identity,
  type Instruction,
  type Key,
  type StoreSetup,
} from '../setup.ts';

const TENANT = variable('AZURE_TENANT_ID', "the tenant's id");
const CLIENT = variable('AZURE_CLIENT_ID', "the application's id, `$APP`");
/** Artifact Signing's certificates last three days, so its signatures must have a timestamp. */
const TIMESTAMP_SERVER = 'http://timestamp.acs.microsoft.com';

function isProfile({ uri, label }: Key): boolean {
  return storeNameOf(uri, label) === 'azure-signing';
}

function isInManagedHsm(key: Key): boolean {
  return !isProfile(key) && parseKeyVaultName(key.uri, key.label).isManagedHsm;
}

/** Azure compares the subject exactly, and only GitHub knows whether it has ids in it. */
function trust(identity: Identity): Instruction {
  const { repository, environment, issuer } = identity;
  const question = `gh api repos/${repository}/actions/oidc/customization/sub`;
  return shell(
    `Create an application that trusts the subject \`${subjectOf(identity)}\`. A newer ` +
      "repository's subject has ids after the names, so the first command asks GitHub for it.",
    [
      `PREFIX=$(${question} --jq '.sub_claim_prefix // "repo:${repository}"')`,
      `APP=$(az ad app create --display-name ${principalName(identity)} --query appId ` +
        '--output tsv)',
      'az ad sp create --id "$APP"',
      'az ad app federated-credential create --id "$APP" --parameters "$(cat <<END',
      '{',
      `  "name": "github-${environment.replaceAll('.', '-')}",`,
      `  "issuer": "https://${issuer}",`,
      `  "subject": "\${PREFIX}${subjectEnding(identity)}",`,
      '  "audiences": ["api://AzureADTokenExchange"]',
      '}',
      'END',
      ')"',
    ],
  );
}

function assignment(role: string, scope: string): string[] {
  return [
    `az role assignment create --assignee "$APP" --role '${role}' \\`,
    `  --scope "${scope}"`,
  ];
}

function grantOnProfile({ uri, label }: Key): string[] {
  const { account, profile } = parseSigningName(uri, label);
  const role = 'Artifact Signing Certificate Profile Signer';
  return [
    `ACCOUNT=$(az resource list --name ${account} --query '[0].id' --output tsv \\`,
    '  --resource-type Microsoft.CodeSigning/codeSigningAccounts)',
    ...assignment(role, `$ACCOUNT/certificateProfiles/${profile}`),
  ];
}

function grantOnKey({ uri, label, certificates }: Key): string[] {
  const { host, name, isManagedHsm } = parseKeyVaultName(uri, label);
  const [vault = ''] = host.split('.');
  if (isManagedHsm) {
    return [
      `az keyvault role assignment create --hsm-name ${vault} --assignee "$APP" \\`,
      `  --role 'Managed HSM Crypto User' --scope /keys/${name}`,
    ];
  }
  const forCertificate = assignment('Key Vault Certificate User', `$VAULT/certificates/${name}`);
  // Files of certificates may hold only the issuers, so the vault's own is read in any case.
  const note = certificates.length > 0 ? ['# Unless the vault has no certificate for it:'] : [];
  return [
    `VAULT=$(az keyvault show --name ${vault} --query id --output tsv)`,
    ...assignment('Key Vault Crypto User', `$VAULT/keys/${name}`),
    ...note,
    ...forCertificate,
  ];
}

export function setUpAzure(keys: Key[], identity: Identity): StoreSetup {
  const grants = keys.flatMap((key) => (isProfile(key) ? grantOnProfile(key) : grantOnKey(key)));
  return {
    usesOidc: true,
    inputs: keys.some(isProfile) ? { timestamp: TIMESTAMP_SERVER } : {},
    env: { AZURE_TENANT_ID: read(TENANT), AZURE_CLIENT_ID: read(CLIENT) },
    certified: keys.filter((key) => !isInManagedHsm(key)),
    settings: [TENANT, CLIENT],
    instructions: [trust(identity), shell('Give it these roles, and no others.', grants)],
  };
}
