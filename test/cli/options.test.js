import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runAction, workspaceWith } from '../support/action.js';
import { issue } from '../support/keys.js';
import { as, sign, signedZip, verify } from '../support/packages.js';
import { scratch } from '../support/paths.js';
import { packseal } from '../support/run.js';
import { makeZip, WIDGET } from '../support/zip.js';

const author = issue('Author', { type: 'P-256' });

describe('the library checks each option at the edge', () => {
  it.each([
    [{ replace: 'maybe' }, '--replace must be true or false'],
    [{ output: 7 }, '--output must be a string'],
    [{ cert: [{}] }, '--cert must be a string or bytes'],
    [{ key: 7 }, '--key must be the name of a key, or a Signer'],
    [{ accept: 'left-owt' }, '"left-owt", which is no problem code'],
    [{ limits: { speed: 1 } }, 'The limit speed'],
    [{ limits: 'size=1' }, 'limits must be an object'],
    [{ timestamp: 'ftp://user:hush@example.org' }, /^(?!.*hush).*http or https/],
  ])('%j', async (options, message) => {
    const run = sign(makeZip(WIDGET), { ...as(author), ...options });
    await expect(run).rejects.toMatchObject({ code: 'usage' });
    await expect(run).rejects.toThrow(message);
  });

  it("reads a variable's words for yes and no, null as absent, and no foreign option", async () => {
    const path = await signedZip(WIDGET, author);
    const shared = { ...as(author), trust: author.cert, format: null };
    expect((await sign(path, { ...shared, replace: 'false' })).errors).toEqual(['already-signed']);
    expect((await sign(path, { ...shared, replace: 'true' })).pkg.status).toBe('signed');
    expect((await verify(path, shared)).pkg.status).toBe('valid');
  });
});

it('-o is --output', async () => {
  const output = join(scratch(), 'short.wgt');
  const { pkg } = await packseal(['sign', makeZip(WIDGET), ...author.args, '-o', output]);
  expect(pkg).toMatchObject({ status: 'signed', output });
});

it('a message names an option as the user of each front writes it', async () => {
  const path = await signedZip(WIDGET, author);
  const fromCli = await packseal(['sign', path, ...author.args]);
  expect(fromCli.problems[0].message).toContain('Use --replace to drop');

  const cwd = workspaceWith({ 'app.wgt': readFileSync(path) });
  const inputs = { files: 'app.wgt', key: author.key, cert: author.cert, 'allow-local-key': true };
  const { pkg } = await runAction(inputs, { cwd });
  expect(pkg.problems[0].message).toContain('Use `replace: true` to drop');
  expect(pkg.problems[0].message).not.toContain('--');
});
