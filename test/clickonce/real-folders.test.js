// What real publish folders have, and Visual Studio's plainest one does not.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DEPLOYMENT, editText, publishFolder, VERSION } from '../support/clickonce.js';
import { issue } from '../support/keys.js';
import { as, makeFolder, sign, verify } from '../support/packages.js';
import { scratch } from '../support/paths.js';

const publisher = issue('Publisher');
const signAs = (path, options) => sign(path, { ...as(publisher), ...options });
const strictly = (path) => verify(path, { trust: publisher.cert, strict: true });

it("an assembly's module goes with it, and is covered by the hash that the assembly holds", async () => {
  const cwd = makeFolder({ 'm.cs': 'public class M {}', 'a.cs': 'public class A : M {}' });
  execFileSync('mcs', ['-t:module', '-out:M.netmodule', 'm.cs'], { cwd });
  execFileSync('mcs', ['-t:library', '-addmodule:M.netmodule', '-out:A.dll', 'a.cs'], { cwd });
  const module = `${VERSION}/M.netmodule.deploy`;
  const { deployment } = publishFolder({
    files: { 'A.dll': readFileSync(join(cwd, 'A.dll')) },
    others: { [module]: readFileSync(join(cwd, 'M.netmodule')) },
  });
  const output = `${scratch()}/`;
  expect((await signAs(deployment, { output })).problems).toEqual([]);
  expect(existsSync(output + module)).toBe(true);
  expect((await strictly(output + DEPLOYMENT)).problems).toEqual([]);
  writeFileSync(output + module, 'MZ other code');
  expect((await strictly(output + DEPLOYMENT)).warnings).toEqual(['clickonce-unlisted-file']);
});

it('a line break in an attribute is written as the space that .NET would not read there', async () => {
  const { deployment } = publishFolder();
  editText(deployment, '<deployment ', '<description product="one\r\ntwo" />$&');
  await signAs(deployment);
  expect(readFileSync(deployment, 'utf8')).toContain('product="one two"');
  expect((await strictly(deployment)).problems).toEqual([]);
});

it.each(['<description product="a&#9;b" />', '<description>a&#xD;b</description>'])(
  '%s is refused, since .NET digests it differently',
  async (markup) => {
    const { deployment } = publishFolder();
    editText(deployment, '<deployment ', `${markup}$&`);
    const { pkg, problems } = await signAs(deployment);
    expect([pkg.status, problems[0].message]).toEqual(['error', expect.stringContaining('&#9;')]);
  },
);

it('a listed private key draws a warning', async () => {
  const { deployment } = publishFolder({ files: { 'key.pem': readFileSync(publisher.key) } });
  expect((await signAs(deployment)).warnings).toEqual(['secret-in-package']);
});

it('an output that is meant as a folder, but has no slash, scatters nothing', async () => {
  const folder = scratch();
  const { problems } = await signAs(publishFolder().deployment, { output: join(folder, 'signed') });
  expect(problems).toMatchObject([{ code: 'usage', message: expect.stringContaining('signed/') }]);
  expect(readdirSync(folder)).toEqual([]);
});

it('a manifest that was signed as plain XML still verifies, with a warning', async () => {
  const { deployment } = publishFolder();
  await signAs(deployment, { format: 'xml' });
  const plain = await verify(deployment, { trust: publisher.cert });
  expect(plain.pkg).toMatchObject({ format: 'xml', status: 'valid' });
  expect(plain.warnings).toEqual(['clickonce-plain-signature']);
  await signAs(deployment, { replace: true });
  expect((await strictly(deployment)).pkg).toMatchObject({ format: 'clickonce', status: 'valid' });
});
