import { join } from 'node:path';
import { parse } from 'yaml';
import { workspaceWith } from '../support/action.js';
import { library } from '../support/run.js';

export const KEYS = {
  aws: 'awskms:///alias/release',
  awsArn: 'arn:aws:kms:eu-west-1:111122223333:key/1234abcd-12ab-34cd-56ef-1234567890ab',
  google: 'gcpkms://projects/p1/locations/global/keyRings/r/cryptoKeys/author/cryptoKeyVersions/1',
  keyVault: 'azurekms://acme.vault.azure.net/author',
  managedHsm: 'azurekms://acme.managedhsm.azure.net/author',
  artifactSigning: 'azuresigning://weu.codesigning.azure.net/acme/public',
  vault: 'hashivault://author',
  openBao: 'openbao://author',
  pkcs11: 'pkcs11:token=t;object=author?module-path=/usr/lib/hsm.so',
  file: 'secret-name.p12',
};

export const remote = (url, name = 'origin') => `[remote "${name}"]\n\turl = ${url}\n`;

/** A clone of Acme/My.App that holds these files. */
export const clone = (files) =>
  workspaceWith({ '.git/config': remote('git@github.com:Acme/My.App.git'), ...files });

/** Runs the bundled `init`. Adds the parsed workflow, and the inputs of its packseal step. */
export async function init(options) {
  const { cwd = clone() } = options;
  const all = { key: KEYS.aws, files: 'build/*.vsix', ...options, cwd };
  const report = await (await library()).init(all);
  const parsed = parse(report.workflow);
  const inputs = parsed.jobs.sign.steps.at(-1).with;
  return { ...report, parsed, inputs, path: join(cwd, report.output) };
}
