import { parseName } from '../../signers/gcp-kms/name.ts';
import { workflowRefOf } from '../claims.ts';
import { read, shell, variable, type Identity, type Key, type StoreSetup } from '../setup.ts';

const PROVIDER = variable('WORKLOAD_IDENTITY_PROVIDER', 'the name that the last command prints');
const POOL = 'packseal';
const MAPPING = 'google.subject=assertion.sub,attribute.repository_id=assertion.repository_id';

interface GoogleKey {
  project: string;
  /** The flags of `gcloud kms keys` that name the key. */
  flags: string;
}

function parse({ uri, label }: Key): GoogleKey {
  const { name, project } = parseName(uri, label);
  const [, , , location = '', , ring = '', , key = ''] = name.split('/');
  return { project, flags: `${key} --project ${project} --location ${location} --keyring ${ring}` };
}

/** The repository is named by its id, which unlike its name cannot pass to someone else. */
function condition(identity: Identity): string {
  const ref = workflowRefOf(identity);
  const test = ref.endsWith('*') ? `.startsWith('${ref.slice(0, -1)}')` : ` == '${ref}'`;
  return [
    "assertion.repository_id == '$REPOSITORY_ID'",
    `assertion.environment == '${identity.environment}'`,
    `assertion.workflow_ref${test}`,
  ].join(' && ');
}

function trustCommands(project: string, identity: Identity): string[] {
  const place = `--project ${project} --location global`;
  return [
    `REPOSITORY_ID=$(gh api repos/${identity.repository} --jq .id)`,
    `gcloud iam workload-identity-pools create ${POOL} ${place}`,
    `POOL=$(gcloud iam workload-identity-pools describe ${POOL} \\`,
    `  ${place} --format 'value(name)')`,
    'gcloud iam workload-identity-pools providers create-oidc "repo-$REPOSITORY_ID" \\',
    `  ${place} --workload-identity-pool ${POOL} \\`,
    `  --issuer-uri https://${identity.issuer} \\`,
    `  --attribute-mapping ${MAPPING} \\`,
    `  --attribute-condition "${condition(identity)}"`,
  ];
}

function grantCommands({ flags }: GoogleKey): string[] {
  return [
    `gcloud kms keys add-iam-policy-binding ${flags} \\`,
    '  --role roles/cloudkms.signer \\',
    '  --member "principalSet://iam.googleapis.com/$POOL/attribute.repository_id/$REPOSITORY_ID"',
  ];
}

export function setUpGoogle(keys: Key[], identity: Identity): StoreSetup {
  const parsed = keys.map(parse);
  const { project } = parsed[0] as GoogleKey;
  const inputs = { project_id: project, workload_identity_provider: read(PROVIDER) };
  return {
    usesOidc: true,
    signIn: [{ uses: 'google-github-actions/auth@v3', with: inputs }],
    settings: [PROVIDER],
    instructions: [
      shell(
        'Have Google Cloud trust this workflow alone. The pool may exist already.',
        trustCommands(project, identity),
      ),
      shell(
        'Let it sign, and nothing else. An RSA-4096 or a raw key also needs ' +
          '`roles/cloudkms.publicKeyViewer`, which tells packseal its hash.',
        [...parsed.flatMap(grantCommands), 'echo "$POOL/providers/repo-$REPOSITORY_ID"'],
      ),
    ],
  };
}
