// Runs a job of a workflow: its scripts and packseal's steps for real, and GitHub's own Actions as
// far as these workflows use them.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { runAction } from './action.js';
import { REPOSITORY } from './github.js';
import { scratch } from './paths.js';
import { run } from './run.js';

function evaluate(mapping = {}, values) {
  const fill = (text) =>
    String(text).replace(/\$\{\{ (.*?) \}\}/g, (_, name) => {
      if (!(name in values)) throw new Error(`The job reads ${name}, which is not set.`);
      return values[name];
    });
  return Object.fromEntries(Object.entries(mapping).map(([key, value]) => [key, fill(value)]));
}

/** A token that can do what the job's `permissions:` say, and no more. */
function tokenFor({ permissions = {} }, github, repository) {
  const token = `ghs_job${Object.keys(github.grants).length}`;
  const lines = Object.entries(permissions).map(([scope, level]) => `${scope}: ${level}`);
  github.grants[token] = { [repository]: lines };
  return token;
}

/**
 * `values` are those of expressions, `signIn` maps a login Action to the variables that it exports,
 * and `artifacts` is shared between jobs. Throws if a step fails. Resolves to packseal's results.
 */
export async function runJob(job, options) {
  const { github, event, artifacts, signIn = {} } = options;
  const { cwd = scratch(), repository = REPOSITORY } = options;
  const values = { ...options.values };
  const exported = { GITHUB_REPOSITORY: repository };
  const token = tokenFor(job, github, repository);
  const results = [];

  async function perform(step) {
    const inputs = evaluate(step.with, values);
    const env = { ...exported, ...evaluate(step.env, values) };
    const [action] = step.uses?.split('@') ?? [];
    if (step.run) return run('bash', ['-eo', 'pipefail', '-c', step.run], { cwd, env });
    if (action === 'packseal/packseal' || action === './') {
      results.push(await runAction({ token, repository, ...inputs }, { github, cwd, event, env }));
      return results.at(-1);
    }
    if (action === 'actions/checkout') github.repo(repository).git.checkout(event.sha, cwd);
    // The artifact of one folder holds what is in that folder.
    else if (action === 'actions/upload-artifact') artifacts[inputs.name] = join(cwd, inputs.path);
    else if (action === 'actions/download-artifact')
      cpSync(artifacts[inputs.name], join(cwd, inputs.path), { recursive: true });
    else if (action in signIn && job.permissions['id-token'] === 'write')
      Object.assign(exported, signIn[action]);
    else throw new Error(`${action} cannot run in this job.`);
    return { code: 0 };
  }

  for (const step of job.steps) {
    const { code, outputs = {}, stdout, stderr } = await perform(step);
    if (code !== 0 && !step['continue-on-error']) throw new Error(`${stdout}${stderr}`);
    for (const [name, value] of Object.entries(outputs))
      values[`steps.${step.id}.outputs.${name}`] = value;
  }
  return results;
}
