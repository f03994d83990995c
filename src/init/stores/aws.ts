import { parseName } from '../../signers/aws-kms/name.ts';
import { subjectOf, subjectWithIds, workflowRefOf } from '../claims.ts';
import { json, read, shell, variable, type Identity, type Key, type StoreSetup } from '../setup.ts';

const ROLE = variable('SIGNING_ROLE_ARN', "the role's ARN");
const REGION = variable('AWS_REGION', "the key's region");
/** Stands for the account unless the key's ARN names it. */
const SOME_ACCOUNT = 'ACCOUNT-ID';

interface AwsKey {
  partition: string;
  region: string | undefined;
  account: string;
  /** `key/ID` or `alias/NAME`. */
  resource: string;
}

function parse({ uri, label }: Key): AwsKey {
  const { keyId, region } = parseName(uri, label);
  if (region === undefined) {
    const resource = keyId.startsWith('alias/') ? keyId : `key/${keyId}`;
    return { partition: 'aws', region, account: SOME_ACCOUNT, resource };
  }
  const [, partition = '', , , account = '', ...resource] = keyId.split(':');
  return { partition, region, account, resource: resource.join(':') };
}

function audienceOf({ partition }: AwsKey): string {
  return partition === 'aws-cn' ? 'sts.amazonaws.com.cn' : 'sts.amazonaws.com';
}

function trustPolicy(key: AwsKey, identity: Identity): object {
  const { issuer } = identity;
  const statement = {
    Effect: 'Allow',
    Principal: { Federated: `arn:${key.partition}:iam::${key.account}:oidc-provider/${issuer}` },
    Action: 'sts:AssumeRoleWithWebIdentity',
    Condition: {
      StringEquals: { [`${issuer}:aud`]: audienceOf(key) },
      StringLike: {
        [`${issuer}:sub`]: [subjectOf(identity), subjectWithIds(identity)],
        [`${issuer}:job_workflow_ref`]: workflowRefOf(identity),
      },
    },
  };
  return { Version: '2012-10-17', Statement: [statement] };
}

/** An alias cannot be a policy's resource, so it becomes a condition on the request. */
function permissionFor({ partition, region = '*', account, resource }: AwsKey): object {
  const prefix = `arn:${partition}:kms:${region}:${account}`;
  const allowed = { Effect: 'Allow', Action: 'kms:Sign' };
  if (!resource.startsWith('alias/')) return { ...allowed, Resource: `${prefix}:${resource}` };
  const Condition = { StringEquals: { 'kms:RequestAlias': resource } };
  return { ...allowed, Resource: `${prefix}:key/*`, Condition };
}

export function setUpAws(keys: Key[], identity: Identity): StoreSetup {
  const parsed = keys.map(parse);
  // A key that has no ARN is looked for in the region that the job signs in to.
  const home = (parsed.find(({ region }) => region === undefined) ?? parsed[0]) as AwsKey;
  const filling =
    home.account === SOME_ACCOUNT ? `, with your account for \`${SOME_ACCOUNT}\`` : '';
  const inputs = {
    'role-to-assume': read(ROLE),
    'aws-region': home.region ?? read(REGION),
    audience: home.partition === 'aws-cn' ? audienceOf(home) : undefined,
  };
  return {
    usesOidc: true,
    signIn: [{ uses: 'aws-actions/configure-aws-credentials@v6', with: inputs }],
    settings: home.region ? [ROLE] : [ROLE, REGION],
    instructions: [
      shell('Add GitHub as an identity provider, unless the account has it already.', [
        'aws iam create-open-id-connect-provider \\',
        `  --url https://${identity.issuer} --client-id-list ${audienceOf(home)}`,
      ]),
      json(`Create a role with this trust policy${filling}.`, trustPolicy(home, identity)),
      json('Give the role these permissions, and no others.', {
        Version: '2012-10-17',
        Statement: parsed.map(permissionFor),
      }),
    ],
  };
}
