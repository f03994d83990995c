// Runs the bundled Action as a runner does, and reads what a runner would read.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { parse } from 'yaml';
import { RUNTIME_TOKEN } from './github-artifacts.js';
import { dist, root, scratch, scratchFile } from './paths.js';
import { digestReport, run } from './run.js';

export const manifest = parse(readFileSync(join(root, 'action.yml'), 'utf8'));

/** A step ends before optimized code would pay, and compiling it costs a tenth of these tests. */
const NO_OPTIMIZING = ['--liftoff-only', '--no-opt', '--no-maglev'];

/** A workspace that holds these files. */
export function workspaceWith(files, folder = scratch()) {
  for (const [path, data] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), data);
  }
  return folder;
}

export const onTag = (tag, sha) => ({ name: 'push', ref: `refs/tags/${tag}`, sha });
export const onPush = (branch, sha) => ({ name: 'push', ref: `refs/heads/${branch}`, sha });

/** Opens a pull request from the branch `head` into main, and returns its event. */
export function onPullRequest(repo, head, { fork = false, name = 'pull_request' } = {}) {
  const number = Object.keys(repo.pulls).length + 1;
  const { length } = (repo.pulls[number] = repo.git.diff('main', head));
  const source = {
    sha: repo.git.branches[head],
    repo: { full_name: fork ? 'stranger/app' : repo.name },
  };
  const ref = name === 'pull_request' ? `refs/pull/${number}/merge` : 'refs/heads/main';
  const base = { sha: repo.git.branches.main };
  const pull_request = { number, changed_files: length, head: source, base };
  return { name, ref, payload: { pull_request } };
}

/** An event on which GITHUB_REF and GITHUB_SHA are those of the default branch. */
export const onDefaultBranch = (repo, name, payload) => ({
  ...onPush('main', repo.git.branches.main),
  name,
  payload,
});

/** The end of a run that `event` started on the branch `head`. */
export function onWorkflowRun(repo, head, event, { fork = false, head_branch = head } = {}) {
  const head_repository = { full_name: fork ? 'stranger/app' : repo.name };
  const run = { event, head_branch, head_sha: repo.git.branches[head], head_repository };
  return onDefaultBranch(repo, 'workflow_run', { workflow_run: { ...run, pull_requests: [] } });
}

export function onMergeGroup(repo, head) {
  const { main: base_sha, [head]: head_sha } = repo.git.branches;
  const ref = 'refs/heads/gh-readonly-queue/main/pr-1';
  const payload = { merge_group: { base_sha, head_sha } };
  return { name: 'merge_group', ref, sha: head_sha, payload };
}

/** The runner passes every declared input, with its default or empty. */
function inputVariables(inputs) {
  const expressions = {
    '${{ github.token }}': 'ghs_workflowToken',
    '${{ github.repository }}': 'acme/app',
  };
  const defaults = Object.entries(manifest.inputs).map(([name, input]) => [
    name,
    expressions[input.default] ?? input.default,
  ]);
  const all = Object.entries({ ...Object.fromEntries(defaults), ...inputs });
  return Object.fromEntries(
    all.map(([name, value]) => [`INPUT_${name.toUpperCase()}`, String(value ?? '')]),
  );
}

const unescape = (text) =>
  text.replace(/%(0D|0A|3A|2C|25)/g, (escape) => decodeURIComponent(escape));

/** Every line that a runner would obey: `::` after white space, or `##[` anywhere. */
function commandsIn(log) {
  return log.split(/\r\n?|\n/).flatMap((line) => {
    const [, name, properties, message] =
      /^\s*::([\w-]+) ?(.*?)::(.*)$/s.exec(line) ?? /##\[([\w-]+) ?(.*?)\](.*)$/s.exec(line) ?? [];
    if (!name) return [];
    const pairs = properties
      .split(',')
      .flatMap((pair) => (pair ? [pair.split(/=(.*)/s, 2).map(unescape)] : []));
    return [{ ...Object.fromEntries(pairs), name, message: unescape(message) }];
  });
}

function outputsIn(text) {
  return Object.fromEntries(
    [...text.matchAll(/^([\w-]+)<<(.+)\n([\s\S]*?)\n\2$/gm)].map(([, name, , value]) => [
      name,
      value,
    ]),
  );
}

/**
 * Runs one step. Without `github` no API address is set, so the Action can reach none. `home` is a
 * folder that holds a copy of the Action. Adds `outputs`, `summary`, `commands`, `log` (without the
 * masks) and the views of the report.
 */
export async function runAction(
  inputs,
  { github, cwd = scratch(), event = onPush('main'), env, home, onSpawn } = {},
) {
  const [output, summary] = [scratchFile('output', ''), scratchFile('summary.md', '')];
  const main = home
    ? join(home, manifest.runs.main)
    : join(dist, relative('dist', manifest.runs.main));
  const variables = {
    ...inputVariables(inputs),
    GITHUB_ACTIONS: 'true',
    GITHUB_REPOSITORY: 'acme/app',
    GITHUB_SERVER_URL: 'http://github.localhost',
    GITHUB_RUN_ID: '77',
    GITHUB_WORKSPACE: cwd,
    GITHUB_EVENT_NAME: event.name,
    GITHUB_EVENT_PATH: scratchFile('event.json', JSON.stringify(event.payload ?? {})),
    GITHUB_REF: event.ref,
    GITHUB_SHA: event.sha ?? 'e'.repeat(40),
    GITHUB_OUTPUT: output,
    GITHUB_STEP_SUMMARY: summary,
    RUNNER_TEMP: scratch(),
    NODE_COMPILE_CACHE: join(process.env.PACKSEAL_TEST_SCRATCH, 'compile-cache'),
    ...(github && {
      GITHUB_API_URL: github.api,
      ACTIONS_RESULTS_URL: github.results,
      ACTIONS_RUNTIME_TOKEN: RUNTIME_TOKEN,
    }),
    ...env,
  };
  const flags = home ? [] : NO_OPTIMIZING;
  const result = await run(process.execPath, [...flags, main], { cwd, env: variables, onSpawn });
  if (github?.violations.length) throw new Error(github.violations.join('\n'));
  const outputs = outputsIn(readFileSync(output, 'utf8'));
  if (!outputs.report && !result.signal)
    throw new Error(`The Action set no report: ${result.stdout}${result.stderr}`);
  const everything = result.stdout + result.stderr;
  return {
    ...result,
    ...digestReport(outputs.report ? JSON.parse(readFileSync(outputs.report, 'utf8')) : {}),
    outputs,
    summary: readFileSync(summary, 'utf8'),
    commands: commandsIn(everything),
    log: everything.replace(/^::add-mask::.*\n/gm, ''),
  };
}
