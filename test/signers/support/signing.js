import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { xmlsecWidget } from '../../support/oracles.js';
import { scratch } from '../../support/paths.js';
import { packseal } from '../../support/run.js';
import { makeZip, readZip, WIDGET, zipBytes } from '../../support/zip.js';

export const LOOPBACK_ONLY = {
  NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'loopback-only.cjs'))}`,
};

/** Runs the command line, confined to loopback, and checks that it prints no secret and no stack trace. */
export async function guarded(args, { env, secrets = [] } = {}) {
  const result = await packseal(args, { env: { ...LOOPBACK_ONLY, ...env } });
  const output = result.stdout + result.stderr;
  for (const secret of secrets) expect(output).not.toContain(secret);
  expect(output).not.toMatch(/^\s+at |Warning:|tried to reach|internal-error/m);
  return {
    ...result,
    message: result.problems.find(({ severity }) => severity === 'error')?.message,
  };
}

/** Signs a new widget in place. A failure must leave it as it was, with nothing beside it. */
export async function signWidget({ key, cert, args = [], files = WIDGET, ...options }) {
  const path = makeZip(files);
  const result = await guarded(
    ['sign', path, '--key', key, ...(cert ? ['--cert', cert] : []), ...args],
    options,
  );
  if (result.code !== 0) expect(readFileSync(path)).toEqual(zipBytes(files));
  expect(readdirSync(dirname(path))).toEqual(['app.wgt']);
  return { ...result, path };
}

/** Signs that many different widgets in one run. */
export function signBatch(count, { key, cert, ...options }) {
  const folder = scratch();
  for (let n = 0; n < count; n++)
    writeFileSync(join(folder, `${n}.wgt`), zipBytes({ ...WIDGET, 'n.txt': String(n) }));
  return guarded(
    ['sign', join(folder, '*.wgt'), '--key', key, ...(cert ? ['--cert', cert] : [])],
    options,
  );
}

/** Expects a signature that xmlsec1 accepts up to `root`, and resolves to the name of its algorithm. */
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
