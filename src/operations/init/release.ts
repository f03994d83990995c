// From the options of `init` to what its templates are filled from.
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Material } from '../../core/algorithms.ts';
import { usage, warning } from '../../core/errors.ts';
import type { OptionName } from '../../core/options/index.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { GITHUB_ISSUER, issuerOf, type Project } from '../../init/project.ts';
import type { Release } from '../../init/release.ts';
import type { Identity, Key } from '../../init/setup.ts';
import { storeNameOf } from '../../signers/stores.ts';
import type { Settings } from '../options/check.ts';

type InitSettings = Settings<'init'>;

const SOME_REPOSITORY = 'OWNER/REPO';
const KEY_FILE = /\.(p12|pfx|pem|key|der|p8)$/i;
const CLICKONCE = /\.(application|vsto|xbap)$/i;
const TIZEN = /[.{,](wgt|tpk)\b/i;
/** A runner would evaluate an expression, and a line break would start another value. */
const NOT_LITERAL = /\$\{\{|\p{Cc}/u;

/** These values go into policies and shell commands, so each has a narrow form. */
const FORMS = {
  repository: { pattern: /^[\w-]+\/(?!\.\.?$)[\w.-]+$/, example: 'octo-org/app' },
  environment: { pattern: /^\w[\w.-]*$/, example: 'release' },
  tags: { pattern: /^[\w./@*?+[\]-]+$/, example: 'v*' },
  output: { pattern: /^\w[\w.-]*\.ya?ml$/, example: 'release.yml' },
};

function inForm(name: keyof typeof FORMS, value: string): string {
  const { pattern, example } = FORMS[name];
  if (pattern.test(value)) return value;
  throw usage(`${option(name)} cannot be "${value}". Write it like ${example}.`);
}

/** The value is never repeated, since it may be a key or a password. */
function literal(name: OptionName, value: unknown): string {
  if (typeof value === 'string' && value.trim() !== '' && !NOT_LITERAL.test(value.trim())) {
    return value.trim();
  }
  throw usage(`${option(name)} goes into the workflow, so it must be one line of plain text.`);
}

function certificatePath(name: OptionName, given: Material, project: Project): string {
  return project.pathOf(literal(name, given), option(name));
}

function keyOf(role: Key['role'], settings: InitSettings, project: Project): Key {
  const isAuthor = role === 'author';
  const keyOption = isAuthor ? 'key' : 'distributor-key';
  const certOption = isAuthor ? 'cert' : 'distributor-cert';
  const label = option(keyOption);
  const given = isAuthor ? settings.key : settings.distributorKey;
  if (given === undefined) throw usage(`${label} is missing. Name the key that is to sign.`);

  const uri = literal(keyOption, given);
  const isFileName = KEY_FILE.test(uri) || existsSync(resolve(project.cwd, uri));
  if (storeNameOf(uri, label) === 'local' && !isFileName) {
    throw usage(
      `${label} names neither a key store nor a key file. Use a URI such as awskms:///alias/NAME.`,
    );
  }
  const certificates = (isAuthor ? settings.cert : settings.distributorCert).map((path) =>
    certificatePath(certOption, path, project),
  );
  return { role, uri, label, certificates };
}

function patternsOf({ files }: InitSettings, project: Project): string[] {
  const label = option('files');
  const patterns = files.map((given) => project.patternOf(literal('files', given), label));
  const included = patterns.filter((pattern) => !pattern.startsWith('!'));
  if (included.length === 0) throw usage(`${label} only takes files away. Name some to sign.`);
  if (included.some((pattern) => CLICKONCE.test(pattern))) {
    throw usage(
      'A ClickOnce application is a folder, which a release cannot hold. Start from ' +
        'examples/commit.yml, which commits what it signs.',
    );
  }
  return patterns;
}

/** A bare name is one in `.github/workflows`. */
export function workflowPathOf({ output = 'release.yml' }: InitSettings, project: Project): string {
  const name = inForm('output', basename(output));
  return name === output ? join(project.workflows, name) : resolve(project.cwd, output);
}

function identityOf(settings: InitSettings, project: Project): Identity {
  const remote = project.remote();
  return {
    repository: inForm('repository', settings.repository ?? remote?.repository ?? SOME_REPOSITORY),
    workflow: basename(workflowPathOf(settings, project)),
    environment: inForm('environment', settings.environment ?? 'release'),
    tags: inForm('tags', settings.tags ?? 'v*'),
    issuer: issuerOf(remote?.host ?? '') ?? GITHUB_ISSUER,
  };
}

export function releaseOf(settings: InitSettings, project: Project): Release {
  const keys = [keyOf('author', settings, project)];
  if (settings.distributorKey !== undefined || settings.distributorCert.length > 0) {
    keys.push(keyOf('distributor', settings, project));
  }
  return {
    identity: identityOf(settings, project),
    keys,
    files: patternsOf(settings, project),
    build: settings.build?.trim(),
    timestamps: settings.timestamp.map(publicAddress),
  };
}

function publicAddress(address: string): string {
  const { username, password } = new URL(address);
  if (username === '' && password === '') return literal('timestamp', address);
  throw usage(
    `${option('timestamp')} has a login, which must not be committed. Leave it out, and add the ` +
      'input timestamp to the workflow, from a secret.',
  );
}

/** What may keep the workflow from working as it is written. */
export function doubtsAbout(release: Release, path: string, project: Project): Problem[] {
  const { identity, keys, files } = release;
  const doubts: string[] = [];
  const host = project.remote()?.host;
  if (identity.repository === SOME_REPOSITORY) {
    doubts.push(
      `No remote names the repository, so put it for ${SOME_REPOSITORY} in the policy, or give ` +
        `${option('repository')}.`,
    );
  }
  if (host !== undefined && issuerOf(host) === undefined) {
    doubts.push(`The remote is on ${host}, but the workflow and the policy are for github.com.`);
  }
  if (path !== join(project.workflows, identity.workflow)) {
    doubts.push(`GitHub runs the workflow only as .github/workflows/${identity.workflow}.`);
  }
  for (const certificate of keys.flatMap((key) => key.certificates)) {
    if (existsSync(join(project.root, certificate))) continue;
    doubts.push(`${certificate} does not exist yet. Commit it with the workflow.`);
  }
  const stores = keys.map(({ uri, label }) => storeNameOf(uri, label));
  if (stores.includes('local')) {
    doubts.push(
      'Every step of the signing job can copy a key file. A KMS or an HSM prevents that.',
    );
  }
  if (stores[0] === 'azure-signing' && files.some((pattern) => TIZEN.test(pattern))) {
    doubts.push("Artifact Signing's key changes every few days, so it cannot be a Tizen author.");
  }
  return doubts.map((message) => warning('workflow-doubtful', message));
}
