// HashiCorp Vault and OpenBao.
import { parseName } from '../../signers/vault/name.ts';
import { principalName, workflowRefOf } from '../claims.ts';
import { read, shell, variable, type Identity, type Key, type StoreSetup } from '../setup.ts';

const ADDRESS = variable('VAULT_ADDR', "the server's address");
const AUDIENCE = 'packseal';
const POLICY_STEP =
  'Write a policy that allows signing, and nothing else. If the engine is not at transit/ in the ' +
  'root namespace, change the paths, and set TRANSIT_SECRET_ENGINE_PATH and VAULT_NAMESPACE in ' +
  'the signing job.';

/** The claims are bound one by one, since `sub` has two forms and names no workflow. */
function roleOf(identity: Identity): object {
  return {
    role_type: 'jwt',
    user_claim: 'sub',
    bound_audiences: AUDIENCE,
    bound_claims_type: 'glob',
    bound_claims: {
      repository: identity.repository,
      environment: identity.environment,
      job_workflow_ref: workflowRefOf(identity),
    },
    token_policies: principalName(identity),
    token_ttl: '30m',
  };
}

function rulesFor(name: string): string[] {
  return [
    `path "transit/sign/${name}" { capabilities = ["update"] }`,
    `path "transit/keys/${name}" { capabilities = ["read"] }`,
  ];
}

export function setUpVault(keys: Key[], identity: Identity): StoreSetup {
  const parsed = keys.map(({ uri, label }) => parseName(uri, label));
  const tool = parsed[0]?.product === 'OpenBao' ? 'bao' : 'vault';
  const name = principalName(identity);
  const issuer = `https://${identity.issuer}`;
  const inputs = {
    url: read(ADDRESS),
    method: 'jwt',
    role: name,
    jwtGithubAudience: AUDIENCE,
    exportToken: true,
  };
  return {
    usesOidc: true,
    signIn: [{ uses: 'hashicorp/vault-action@v3', with: inputs }],
    env: { VAULT_ADDR: read(ADDRESS) },
    settings: [ADDRESS],
    instructions: [
      shell(POLICY_STEP, [
        `${tool} policy write ${name} - <<'END'`,
        ...parsed.flatMap((key) => rulesFor(key.name)),
        'END',
      ]),
      shell("Let GitHub's tokens sign in, unless the server does so already.", [
        `${tool} auth enable jwt`,
        `${tool} write auth/jwt/config oidc_discovery_url=${issuer} \\`,
        `  bound_issuer=${issuer}`,
      ]),
      shell('Give the policy to this workflow alone.', [
        `${tool} write auth/jwt/role/${name} - <<'END'`,
        JSON.stringify(roleOf(identity), null, 2),
        'END',
      ]),
    ],
  };
}
