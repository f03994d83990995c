// The PKCS#11 addon on a system that no shipped one fits, from a copy of dist/ with no node_modules
// near it.
import { chmodSync, cpSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { dist, scratch } from '../support/paths.js';
import { run } from '../support/run.js';
import { softhsm } from '../support/softhsm.js';

const hsm = softhsm();
const key = hsm.token().importKey('author', issue('Author', { type: 'P-256' }));
const copy = scratch();
cpSync(dist, copy, { recursive: true });
mkdirSync(join(copy, 'native', `${process.platform}-${process.arch}`), { recursive: true });
writeFileSync(
  join(copy, 'native', `${process.platform}-${process.arch}`, 'pkcs11.node'),
  'built for another libc',
);

async function check(env) {
  const args = [join(copy, 'cli.js'), 'key', 'check', '--json', '--key', key];
  return JSON.parse(
    (await run(process.execPath, args, { env: { ...hsm.env, PACKSEAL_PIN: hsm.pin, ...env } }))
      .stdout,
  );
}

it('is compiled once into a private cache, which is ignored as soon as others can write to it', async () => {
  const XDG_CACHE_HOME = scratch();
  const cache = join(XDG_CACHE_HOME, 'packseal');
  const withoutCompiler = { XDG_CACHE_HOME, CXX: '/nonexistent/c++' };
  expect(await check({ XDG_CACHE_HOME })).toMatchObject({ ok: true });
  expect([statSync(cache).mode & 0o777, readdirSync(cache).length]).toEqual([0o700, 1]);
  expect(await check(withoutCompiler)).toMatchObject({ ok: true });

  chmodSync(cache, 0o777);
  const { problems } = await check(withoutCompiler);
  expect(problems).toMatchObject([
    { code: 'pkcs11-module-failed', message: expect.stringContaining('is not installed') },
  ]);
});
