import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { getCACertificates, setDefaultCACertificates } from 'node:tls';
import { expect, vi } from 'vitest';
import { xmlsecWidget } from '../../support/oracles.js';
import { dist, scratch } from '../../support/paths.js';
import { baseEnv, digestReport, library, packseal, run } from '../../support/run.js';
import { makeZip, readZip, WIDGET, zipBytes } from '../../support/zip.js';
import './loopback-only.cjs';

const LOOPBACK_ONLY = {
  NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'loopback-only.cjs'))}`,
};

/** Checks that a run's output holds no secret and no stack trace, and adds its first error. */
function checked(result, output, secrets) {
  for (const secret of secrets) expect(output).not.toContain(secret);
  expect(output).not.toMatch(/^\s+at |Warning:|tried to reach|internal-error/m);
  const message = result.problems.find(({ severity }) => severity === 'error')?.message;
  return { ...result, message };
}

/** Runs the command line, confined to loopback. */
export async function guarded(args, { env, secrets = [] } = {}) {
  const result = await packseal(args, { env: { ...LOOPBACK_ONLY, ...env } });
  return checked(result, result.stdout + result.stderr, secrets);
}

/** Runs `work` with the bundled library, in the environment that a child process would get. */
export async function withLibrary(env, work) {
  const bundle = await library();
  const wanted = { PACKSEAL_TEST_SCRATCH: process.env.PACKSEAL_TEST_SCRATCH, ...baseEnv, ...env };
  for (const name of Object.keys({ ...process.env, ...wanted })) vi.stubEnv(name, wanted[name]);
  // Node reads this variable only when it starts.
  const extraCa = wanted.NODE_EXTRA_CA_CERTS;
  const usualCas = extraCa && getCACertificates();
  if (extraCa) setDefaultCACertificates([readFileSync(extraCa, 'utf8')]);
  try {
    return await work(bundle);
  } finally {
    vi.unstubAllEnvs();
    if (extraCa) setDefaultCACertificates(usualCas);
  }
}

/** As `guarded`, but in this process, which spares a start of Node and of an SDK. */
function signInProcess(input, options, { env, secrets = [] }) {
  return withLibrary(env, async ({ sign, exitCodeOf }) => {
    const notices = [];
    const report = await sign(input, { ...options, onNotice: (line) => notices.push(line) });
    const result = { ...digestReport(report), code: exitCodeOf(report), notices };
    return checked(result, JSON.stringify([report, notices]), secrets);
  });
}

/** Signs with the library and its `options`, or with the command line if there are `args`. */
function signWith(input, { key, cert, options, args, ...setting }) {
  if (!args) return signInProcess(input, { key, cert, ...options }, setting);
  return guarded(
    ['sign', input, '--key', key, ...(cert ? ['--cert', cert] : []), ...args],
    setting,
  );
}

/** Signs a new widget in place. A failure must leave it as it was, with nothing beside it. */
export async function signWidget({ files = WIDGET, ...how }) {
  const path = makeZip(files);
  const result = await signWith(path, how);
  if (result.code !== 0) expect(readFileSync(path)).toEqual(zipBytes(files));
  expect(readdirSync(dirname(path))).toEqual(['app.wgt']);
  return { ...result, path };
}

/** Signs that many different widgets in one run. */
export function signBatch(count, { files = WIDGET, ...how }) {
  const folder = scratch();
  for (let n = 0; n < count; n++) {
    writeFileSync(join(folder, `${n}.wgt`), zipBytes({ ...files, 'n.txt': String(n) }));
  }
  return signWith(join(folder, '*.wgt'), how);
}

/** Expects a clean `key check` from the command line, on the oldest Node that is at hand. */
export async function passesOnOldestNode({ key, cert, env }) {
  const node = process.env.PACKSEAL_TEST_SYSTEM_NODE ?? process.execPath;
  const args = [join(dist, 'cli.js'), 'key', 'check', '--json', '--key', key, '--cert', cert];
  const { code, stdout, stderr } = await run(node, args, { env: { ...env, ...LOOPBACK_ONLY } });
  expect([code, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, matchesCertificate: true, problems: [] });
}

/** Runs `key check` in this process. */
export function checkKey({ key, cert, env, secrets = [] }) {
  return withLibrary(env, async (bundle) => {
    const report = await bundle.checkKey({ key, cert });
    return checked(digestReport(report), JSON.stringify(report), secrets);
  });
}

/**
 * Expects a signature that xmlsec1 accepts up to `root`, and resolves to the name of its algorithm.
 */
export async function accepted({ code, message, path }, root, file = 'author-signature.xml') {
  expect({ code, message }).toEqual({ code: 0 });
  expect(await xmlsecWidget(path, file, root)).toBe('OK');
  return /<SignatureMethod Algorithm="[^"]*#([\w-]+)"/.exec(readZip(path)[file])[1];
}

/** Expects an exit code, one problem code, and words in its message. */
export function refused(result, code, problem, words = /./) {
  expect({ code: result.code, errors: result.errors }, result.message).toEqual({
    code,
    errors: [problem],
  });
  expect(result.message).toMatch(words);
}

/** Makes each value once, when it is first asked for. */
export function lazily(make) {
  const made = new Map();
  return (name) => made.get(name) ?? made.set(name, make(name)).get(name);
}
