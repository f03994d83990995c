import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTag, runAction, workspaceWith } from '../support/action.js';
import { authority, issue } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { library } from '../support/run.js';
import { WIDGET, zipBytes } from '../support/zip.js';

export const issuer = authority();
export const author = issue('Author', { issuer, type: 'P-256' });
export const pem = (path) => readFileSync(path, 'utf8');
export const sha256 = (data) => createHash('sha256').update(data).digest('hex');

/** The inputs that sign with a key file. */
export const keyOf = ({ key, chain }) => ({ key, cert: chain, 'allow-local-key': true });

export const widget = (files) => zipBytes({ ...WIDGET, ...files });

/** The bytes of a widget that the library has signed. */
export async function signedWidget(files, { key, chain } = author) {
  const path = scratchFile('app.wgt', widget(files));
  const report = await (await library()).sign(path, { key, cert: chain });
  if (!report.ok) throw new Error(JSON.stringify(report));
  return readFileSync(path);
}

/** Signs `files` in a fresh workspace, as each run of a job does. Adds `read` for the files of that workspace. */
export async function signJob(
  github,
  inputs,
  { files = { 'app.wgt': widget() }, event = onTag('v1'), ...rest } = {},
) {
  const cwd = rest.cwd ?? workspaceWith(files);
  const result = await runAction(
    { files: '*.wgt', ...keyOf(author), ...inputs },
    { github, cwd, event, ...rest },
  );
  return { ...result, read: (path) => readFileSync(join(cwd, path)) };
}

export const messages = ({ problems }) => problems.map(({ message }) => message).join('\n');
export const annotations = ({ commands }, name) =>
  commands.filter((command) => command.name === name);
