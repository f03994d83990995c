import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { as, inspect, intact, makeFolder, OPC, sign, signedZip } from '../support/packages.js';
import { scratch } from '../support/paths.js';
import { cli } from '../support/run.js';
import { editZip, makeZip, readZip } from '../support/zip.js';
import { author, ca, nameIn, summary, TYPES } from './support.js';

const MEZ = {
  'Connector.pq': 'section Connector;',
  'Table.Helpers.pqm': 'let in',
  'Icon 16%.png': 'PNG',
  'resources.resx': '<root/>',
  client_id: 'public',
};
const thumbprint = new X509Certificate(readFileSync(author.cert)).fingerprint.replaceAll(':', '');

describe('a .mez', () => {
  it('is no widget for having a config.xml of its own', async () => {
    const path = makeZip({ ...MEZ, 'config.xml': '<config/>' }, 'Connector.mez');
    const output = join(scratch(), 'Connector.pqx');
    await sign(path, { ...as(author), output });
    expect((await intact(output)).pkg).toMatchObject({ format: 'pqx', status: 'valid' });
  });

  it('becomes a .pqx with the types and the coverage that MakePQX gives', async () => {
    const path = makeZip(MEZ, 'Connector.mez');
    const before = readFileSync(path);
    const output = join(scratch(), 'Connector.pqx');
    const result = await sign(path, { ...as(author), output });
    expect(result).toMatchObject({ pkg: { format: 'pqx', status: 'signed' }, problems: [] });
    expect(readFileSync(path)).toEqual(before);

    const signature = readZip(output)[nameIn(output, /psdsxs$/)].toString();
    expect(signature.match(/(?<=URI=")\/[^"]+/g).sort()).toEqual([
      '/Connector.pq?ContentType=application/x-ms-m',
      '/Icon%2016%25.png?ContentType=image/png',
      '/Table.Helpers.pqm?ContentType=application/octet-stream',
      '/client_id?ContentType=application/octet-stream',
      '/resources.resx?ContentType=text/xml',
    ]);
    expect(signature).not.toContain('<Transform');
    expect(nameIn(output, /origin[^/]*r$/)).toBe(
      'package/services/digital-signature/origin.psdsor',
    );
    expect(summary(await intact(output, { strict: true }))).toEqual(['valid']);
  });

  it.each([
    ['a plain ZIP', MEZ],
    ['one that has content types', OPC.pqx],
  ])('needs an output that is named .pqx, as %s', async (_, files) => {
    const path = makeZip(files, 'Connector.mez');
    for (const output of [undefined, join(scratch(), 'Signed.mez')]) {
      const { problems } = await sign(path, { ...as(author), output });
      expect(problems).toMatchObject([
        { code: 'usage', message: expect.stringContaining('--output Connector.pqx') },
      ]);
    }
    const { pkg } = await sign(path, { ...as(author), output: scratch() });
    expect(basename(pkg.output)).toBe('Connector.pqx');
    expect(summary(await intact(path))).toEqual(['unsigned', 'unsigned']);
  });

  it('may be a folder', async () => {
    const { pkg } = await sign(makeFolder(MEZ), { ...as(author), output: scratch() });
    expect(pkg.output).toMatch(/\.pqx$/);
    expect(summary(await intact(pkg.output))).toEqual(['valid']);
  });
});

describe('a .pqx', () => {
  it('shows the thumbprint that Power BI is told to trust', async () => {
    const path = makeZip(OPC.pqx, 'Connector.pqx');
    const results = [await sign(path, as(author)), await intact(path), await inspect(path)];
    for (const { pkg } of results) expect(pkg.signatures[0].thumbprint).toBe(thumbprint);
    expect((await cli(['verify', path, '--trust', ca.root])).stdout).toContain(thumbprint);
  });

  it('is invalid with an added file, or without its content types', async () => {
    const path = await signedZip(OPC.pqx, author);
    expect((await intact(editZip(path, { 'Other.pq': '' }))).errors).toEqual(['file-not-covered']);
    expect((await intact(editZip(path, { [TYPES]: null }))).pkg.status).toBe('invalid');
  });

  it('is plain Open Packaging with --format opc', async () => {
    const path = await signedZip(OPC.pqx, author, { format: 'opc' });
    const { pkg } = await intact(editZip(path, { 'Other.pq': '' }), { format: 'opc' });
    expect(pkg).toMatchObject({ format: 'opc', status: 'valid' });
    expect(pkg.signatures[0].thumbprint).toBeUndefined();
  });
});
