// Holds each policy against the token that GitHub would give to the workflow beside it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { root, scratchFile } from '../support/paths.js';
import { run } from '../support/run.js';
import { init, KEYS } from './support.js';

const ISSUER = 'token.actions.githubusercontent.com';
const OURS = { repository: 'Acme/My.App', id: '42', file: 'release.yml', ref: 'refs/tags/v1.2.0' };

/** As GitHub's reference for OIDC describes them, for the job `sign` of a workflow. */
function claimsOf(workflow, { repository, id, file, ref, withIds, ...changed }) {
  const { environment, permissions } = { ...workflow.jobs.sign, ...changed };
  expect(permissions['id-token']).toBe('write');
  const prefix = withIds ? `repo:${repository.replace('/', '@7/')}@${id}` : `repo:${repository}`;
  const workflow_ref = `${repository}/.github/workflows/${file}@${ref}`;
  return {
    ...{ prefix, repository, repository_id: id, environment, workflow_ref },
    sub: environment ? `${prefix}:environment:${environment}` : `${prefix}:ref:${ref}`,
    job_workflow_ref: workflow_ref,
  };
}

const like = (pattern, value = '') =>
  new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`).test(value);

/** Runs the printed commands, with `gh` answering for `ours`. Resolves to the other tools' calls. */
async function callsOf({ instructions }, ours) {
  const log = scratchFile('calls', '');
  const tools = `
    gh() { case $2 in */sub) echo '${ours.prefix}' ;; *) echo ${ours.repository_id} ;; esac; }
    note() { printf '%s\\0' "$@" "$([ "\${!#}" != - ] || cat)" $'\\1' >> '${log}'; echo ANSWER; }
    for tool in aws gcloud az vault bao; do eval "$tool() { note $tool \\"\\$@\\"; }"; done`;
  const script = instructions.filter(({ language }) => language === 'sh').map(({ code }) => code);
  const result = await run('bash', [
    '--norc',
    '-euo',
    'pipefail',
    '-c',
    [tools, ...script].join('\n'),
  ]);
  expect(result).toMatchObject({ code: 0, stderr: '' });
  const calls = readFileSync(log, 'utf8').split('\0\x01\0').slice(0, -1);
  return calls.map((call) => call.split('\0'));
}

function valueOf(calls, flag) {
  const call = calls.find((words) => words.includes(flag));
  return call[call.indexOf(flag) + 1];
}

const signInOf = ({ parsed }) => parsed.jobs.sign.steps.at(-2).with;

function awsAdmits(policy, claims) {
  const all = { ...claims, aud: 'sts.amazonaws.com' };
  const { StringEquals, StringLike, ...others } = policy.Statement[0].Condition;
  const claim = (key) => all[key.replace(`${ISSUER}:`, '')];
  expect(others).toEqual({});
  return (
    Object.entries(StringEquals).every(([key, value]) => claim(key) === value) &&
    Object.entries(StringLike).every(([key, any]) =>
      [any].flat().some((one) => like(one, claim(key))),
    )
  );
}

/** Each resolves to a function that says whether the store would admit a token. */
const JUDGES = {
  aws({ instructions }) {
    const policy = JSON.parse(instructions.find(({ language }) => language === 'json').code);
    return (claims) => awsAdmits(policy, claims);
  },
  async google(report, ours) {
    const calls = await callsOf(report, ours);
    expect(valueOf(calls, '--issuer-uri')).toBe(`https://${ISSUER}`);
    expect(valueOf(calls, '--member')).toMatch(/\/ANSWER\/attribute\.repository_id\/42$/);
    // This much of CEL is JavaScript too.
    return new Function('assertion', `return ${valueOf(calls, '--attribute-condition')}`);
  },
  async keyVault(report, ours) {
    const credential = JSON.parse(valueOf(await callsOf(report, ours), '--parameters'));
    expect(credential).toMatchObject({
      issuer: `https://${ISSUER}`,
      audiences: ['api://AzureADTokenExchange'],
    });
    return ({ sub }) => sub === credential.subject;
  },
  async vault(report, ours) {
    const calls = await callsOf(report, ours);
    const { role, jwtGithubAudience } = signInOf(report);
    const written = JSON.parse(calls.find((call) => call[2] === `auth/jwt/role/${role}`).at(-1));
    expect(written).toMatchObject({
      bound_audiences: jwtGithubAudience,
      token_policies: calls[0][3],
    });
    const bound = Object.entries(written.bound_claims);
    return (claims) => bound.every(([name, pattern]) => like(pattern, claims[name]));
  },
};
Object.assign(JUDGES, {
  awsArn: JUDGES.aws,
  artifactSigning: JUDGES.keyVault,
  openBao: JUDGES.vault,
});

const STRANGERS = {
  'another repository': { repository: 'Acme/My.App2', id: '43' },
  'another owner': { repository: 'Acme2/My.App', id: '44' },
  'another environment': { environment: 'release-test' },
  'no environment': { environment: undefined },
  'another workflow': { file: 'ci.yml' },
  'a branch': { ref: 'refs/heads/v1' },
  'another tag': { ref: 'refs/tags/nightly' },
};
/** Azure sees the subject alone, so it is the environment's rule that keeps these out. */
const ONLY_BY_ENVIRONMENT = ['another workflow', 'a branch', 'another tag'];

describe.for(Object.keys(JUDGES))('the trust policy for %s', (store) => {
  const custom = { environment: 'prod.eu', tags: 'app-[0-9]+.*', output: 'sign.yaml' };
  test.for([
    ['the defaults', {}, OURS],
    ['a subject with ids', {}, { ...OURS, withIds: true }],
    ['other names', custom, { ...OURS, file: 'sign.yaml', ref: 'refs/tags/app-1.0' }],
    ['one tag', { tags: 'stable' }, { ...OURS, ref: 'refs/tags/stable' }],
  ])('admits its workflow and no other, with %s', async ([, options, ours]) => {
    const report = await init({ key: KEYS[store], ...options });
    expect(report.output).toBe(`.github/workflows/${ours.file}`);
    expect(report.parsed.on).toEqual({ push: { tags: [options.tags ?? 'v*'] } });
    const claims = claimsOf(report.parsed, ours);
    const admits = await JUDGES[store](report, claims);
    expect(admits(claims)).toBe(true);
    const admitted = Object.keys(STRANGERS).filter((name) =>
      admits(claimsOf(report.parsed, { ...ours, ...STRANGERS[name] })),
    );
    expect(admitted).toEqual(JUDGES[store] === JUDGES.keyVault ? ONLY_BY_ENVIRONMENT : []);
  });
});

test("the README's workflow can sign in with the trust policy of the AWS guide", () => {
  const block = (page, language) =>
    new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(readFileSync(join(root, page), 'utf8'))[1];
  const claims = claimsOf(parse(block('README.md', 'yaml')), { ...OURS, repository: 'OWNER/REPO' });
  expect(awsAdmits(JSON.parse(block('docs/aws-kms.md', 'json')), claims)).toBe(true);
});

describe('the least permissions', () => {
  const ours = { prefix: 'repo:Acme/My.App', repository_id: '42' };

  test('at AWS are kms:Sign on each key, in the partition and the account of its ARN', async () => {
    const key = 'arn:aws-cn:kms:cn-north-1:111122223333:alias/author';
    const distributorKey = key.replace('alias/author', 'key/abc');
    const report = await init({ key, distributorKey });
    const [trust, permissions] = report.instructions
      .slice(1, 3)
      .map(({ code }) => JSON.parse(code));
    expect(permissions.Statement).toEqual([
      {
        ...{ Effect: 'Allow', Action: 'kms:Sign', Resource: key.replace('alias/author', 'key/*') },
        Condition: { StringEquals: { 'kms:RequestAlias': 'alias/author' } },
      },
      { Effect: 'Allow', Action: 'kms:Sign', Resource: distributorKey },
    ]);
    const [{ Principal, Condition }] = trust.Statement;
    expect(Principal.Federated).toBe(`arn:aws-cn:iam::111122223333:oidc-provider/${ISSUER}`);
    const audience = Condition.StringEquals[`${ISSUER}:aud`];
    expect(signInOf(report)).toMatchObject({ audience, 'aws-region': 'cn-north-1' });
  });

  test.for([
    ['google', ['roles/cloudkms.signer'], 'author --project p1 --location global --keyring r'],
    ['keyVault', ['Key Vault Crypto User', 'Key Vault Certificate User'], 'ANSWER/keys/author'],
    ['managedHsm', ['Managed HSM Crypto User'], '--scope /keys/author'],
    ['artifactSigning', ['Artifact Signing Certificate Profile Signer'], 'Profiles/public'],
  ])('for %s are %j, on that key alone', async ([store, roles, scope]) => {
    const calls = await callsOf(await init({ key: KEYS[store] }), ours);
    const grants = calls.filter((call) => call.includes('--role'));
    expect(grants.map((call) => valueOf([call], '--role'))).toEqual(roles);
    expect(grants[0].join(' ')).toContain(scope);
  });

  test('at OpenBao are to sign with that key and to read its public half', async () => {
    const [policy] = await callsOf(await init({ key: KEYS.openBao }), ours);
    expect([policy[0], ...policy.at(-1).split('\n')]).toEqual([
      'bao',
      'path "transit/sign/author" { capabilities = ["update"] }',
      'path "transit/keys/author" { capabilities = ["read"] }',
    ]);
  });
});
