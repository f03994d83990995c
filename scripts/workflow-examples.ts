// The files of examples/, made from the templates of `packseal init`.
import { GITHUB_ISSUER } from '../src/init/project.ts';
import { releaseTemplate, type Release } from '../src/init/release.ts';
import type { Identity, Key } from '../src/init/setup.ts';
import { ACTION, CHECKOUT, SigningJob } from '../src/init/signing-job.ts';
import { Comment, Remarked, toYaml, type Item, type Mapping } from '../src/init/yaml.ts';

const IDENTITY: Identity = {
  repository: 'OWNER/REPO',
  workflow: 'release.yml',
  environment: 'release',
  tags: 'v*',
  issuer: GITHUB_ISSUER,
};

const ON_A_BRANCH = { ...IDENTITY, environment: 'signing' };
const OWN_POLICY =
  '# This runs on a branch, so it needs a trust policy of its own: see "Other workflows" in\n' +
  '# docs/init.md.\n';

function keyAt(uri: string): Key {
  return { role: 'author', uri, label: 'The key', certificates: [] };
}

/** As from `packseal init --key awskms:///alias/release --files 'build/*.wgt'`. */
const RELEASE: Release = {
  identity: IDENTITY,
  keys: [keyAt('awskms:///alias/release')],
  files: ['build/*.wgt'],
  build: undefined,
  timestamps: [],
};

function shards(): Mapping {
  const shard = '${{ matrix.shard }}/${{ strategy.job-total }}';
  const publishing = new Remarked(true, 'the last shard to finish does it');
  const { workflow } = releaseTemplate(RELEASE, { 'publish-release': publishing, shard });
  const strategy = { 'fail-fast': false, matrix: { shard: [1, 2, 3, 4] } };
  const sign = { needs: 'build', strategy, ...workflow.jobs.sign };
  return { ...workflow, name: 'Release many packages', jobs: { ...workflow.jobs, sign } };
}

function attest(): Mapping {
  const { workflow } = releaseTemplate(RELEASE);
  const job = workflow.jobs.sign as { permissions: Mapping; steps: Mapping[] };
  const attestation = {
    uses: 'actions/attest@v4',
    with: { 'subject-checksums': '${{ steps.packseal.outputs.checksums }}' },
  };
  const named = job.steps.map((step) =>
    step.uses === ACTION ? { id: 'packseal', ...step } : step,
  );
  const sign = {
    ...job,
    permissions: { ...job.permissions, attestations: 'write' },
    steps: [...named, attestation],
  };
  return { ...workflow, name: 'Release with provenance', jobs: { ...workflow.jobs, sign } };
}

function commit(): Mapping {
  const sign = new SigningJob(RELEASE.keys, ON_A_BRANCH).job({
    fetch: [CHECKOUT],
    before: { files: 'packages/**/*.wgt' },
    after: { 'skip-signed': new Remarked(true, 'signs only what is new'), publish: 'commit' },
  });
  return {
    name: 'Sign what is committed',
    on: { push: { branches: ['main'], paths: ['packages/**'] } },
    permissions: {},
    concurrency: 'sign',
    jobs: { sign },
  };
}

function distribute(): Mapping {
  const key = keyAt(
    'gcpkms://projects/my-store/locations/global/keyRings/signing/cryptoKeys/distributor' +
      '/cryptoKeyVersions/1',
  );
  const countersign = new SigningJob([key], ON_A_BRANCH).job({
    fetch: [],
    before: {
      command: 'countersign',
      'from-repository': new Remarked('vendor/app', 'if it is private, add from-token'),
      'from-release': '${{ inputs.tag }}',
      files: '*.wgt',
      'trust-author': '${{ vars.VENDOR_CERTIFICATE }}',
      require: new Remarked('author', 'fails the job if that variable is empty'),
    },
    after: { publish: 'release', 'release-tag': 'app-${{ inputs.tag }}', 'publish-release': true },
  });
  const tag = { description: "The author's release to countersign", required: true };
  return {
    name: 'Distribute',
    on: { workflow_dispatch: { inputs: { tag } } },
    permissions: {},
    jobs: { countersign },
  };
}

function pullRequest(): Mapping {
  const inputs = {
    command: 'verify',
    files: 'packages/**/*.wgt',
    'trust-author': 'certs/author-root.pem',
    'changed-only': true,
    'check-run': 'Package signatures',
  };
  const steps: Item[] = [
    CHECKOUT,
    new Comment("If the pull request changes the anchor, the base commit's version is used."),
    { uses: ACTION, with: inputs },
  ];
  return {
    name: 'Verify packages',
    on: ['pull_request', 'merge_group'],
    permissions: {
      contents: 'read',
      'pull-requests': new Remarked('read', 'changed-only'),
      checks: new Remarked('write', 'check-run'),
    },
    jobs: { verify: { 'runs-on': 'ubuntu-latest', steps } },
  };
}

export const EXAMPLES: Record<string, () => string> = {
  'examples/release.yml': () => toYaml(releaseTemplate(RELEASE).workflow),
  'examples/shards.yml': () => toYaml(shards()),
  'examples/attest.yml': () => toYaml(attest()),
  'examples/commit.yml': () => OWN_POLICY + toYaml(commit()),
  'examples/distribute.yml': () => OWN_POLICY + toYaml(distribute()),
  'examples/pull-request.yml': () => toYaml(pullRequest()),
};
