import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { dist } from './paths.js';

/** Children inherit nothing else, so no real credential, proxy or runner variable reaches them. */
export const baseEnv = {
  PATH: process.env.PATH,
  HOME: process.env.PACKSEAL_TEST_SCRATCH,
  TMPDIR: process.env.PACKSEAL_TEST_SCRATCH,
  // Thousands of children load the same bundle. Node 24 then compiles it once.
  NODE_COMPILE_CACHE: join(process.env.PACKSEAL_TEST_SCRATCH, 'compiled'),
  LC_ALL: 'C.UTF-8',
  AWS_EC2_METADATA_DISABLED: 'true',
  METADATA_SERVER_DETECTION: 'none',
  PACKSEAL_TEST_WRITTEN: process.env.PACKSEAL_TEST_WRITTEN,
};

/** Has a child keep the Open Packaging files that it writes, for dotnet-shape-setup.js. */
function collecting(env) {
  if (!env.PACKSEAL_TEST_WRITTEN) return env;
  const preload = `--require ${JSON.stringify(join(import.meta.dirname, 'dotnet-collect.cjs'))}`;
  return { ...env, NODE_OPTIONS: `${preload} ${env.NODE_OPTIONS ?? ''}` };
}

/**
 * Runs a program without blocking, so that servers in the test's own process can answer it.
 * `input` is bytes or a stream.
 */
export function run(command, args, { env, cwd, input, onSpawn } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { cwd, env: collecting({ ...baseEnv, ...env }) });
    const out = [];
    const err = [];
    child.stdout.on('data', (chunk) => out.push(chunk));
    child.stderr.on('data', (chunk) => err.push(chunk));
    child.stdin.on('error', () => {}); // The child may stop reading early.
    if (input?.pipe) input.pipe(child.stdin);
    else child.stdin.end(input);
    child.on('error', reject);
    child.on('close', (code, signal) =>
      resolve({
        code,
        signal,
        stdout: Buffer.concat(out).toString(),
        stderr: Buffer.concat(err).toString(),
      }),
    );
    onSpawn?.(child);
  });
}

/** Runs dist/cli.js. */
export const cli = (args, options) =>
  run(process.execPath, [join(dist, 'cli.js'), ...args], options);

/**
 * Runs dist/cli.js with --json. Adds `report`, its first package as `pkg`, all `problems`, and the
 * codes by severity.
 */
export async function packseal(args, options) {
  const result = await cli([...args, '--json'], options);
  if (!result.stdout) throw new Error(`packseal printed no report: ${result.stderr}`);
  const report = JSON.parse(result.stdout);
  return { ...result, ...digestReport(report) };
}

/** The same views of a report that the library returned. */
export function digestReport(report) {
  const packages = report.packages ?? [];
  const problems = [report, ...packages, ...packages.flatMap((item) => item.signatures)].flatMap(
    (item) => item.problems ?? [],
  );
  const codes = (severity) => [
    ...new Set(problems.filter((p) => p.severity === severity).map((p) => p.code)),
  ];
  return { report, pkg: packages[0], problems, errors: codes('error'), warnings: codes('warning') };
}

/** The bundled library. */
export const library = () => import(join(dist, 'index.js'));
