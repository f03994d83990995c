import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { javaOracle } from '../support/oracles.js';
import { as, corpusRows, countersign, intact, sign } from '../support/packages.js';
import { hasShared, scratch, scratchFile, shared } from '../support/paths.js';
import { run } from '../support/run.js';

const ERRORS = {
  'added-part.vsix': 'file-not-covered',
  'tampered-content-type.vsix': 'content-type-mismatch',
  'poi-office2007prettyPrintedRels.docx': 'bad-signature-value',
};

const WARNINGS = {
  'lo74-ecdsa.docx': ['libreoffice-signature', 'dotnet-unreadable'],
  'lo74-rsa.docx': ['libreoffice-signature', 'dotnet-unreadable'],
  // Microsoft's classes refuse this one too.
  'poi-signed.docx': ['not-evaluated', 'dotnet-unreadable'],
  'poi-Office2010-SP1-XAdES-X-L.docx': ['not-evaluated'],
  // Unlike the releases of Office, the preview does not sign that there is custom XML.
  'poi-hello-world-office-2010-technical-preview.docx': ['parts-not-covered'],
};

describe.skipIf(!hasShared)('real Open Packaging files', () => {
  const rows = hasShared ? corpusRows('opc') : [];
  const ca = authority();
  const signer = issue('Signer', { issuer: ca });
  const copy = (path) => scratchFile(basename(path), readFileSync(path));
  const where = (test) => rows.filter(test).map(({ path }) => copy(path));

  it.each(hasShared ? rows : [{}])(
    '$file is $expected',
    async ({ file, expected, third, path }) => {
      const { pkg, errors, warnings } = await intact(path);
      const status = expected === 'either' ? (third === '0' ? 'unsigned' : 'invalid') : expected;
      expect([pkg.status, pkg.signatures.length]).toEqual([status, Number(third)]);
      expect(errors).toEqual(
        { valid: [], unsigned: ['unsigned'], invalid: [ERRORS[file] ?? 'digest-mismatch'] }[status],
      );
      if (status === 'valid')
        expect(warnings.filter((code) => code !== 'legacy-algorithm')).toEqual(
          WARNINGS[file] ?? [],
        );
    },
  );

  it("the JDK accepts each one signed, and Office's and HLK's signatures after a countersignature", async () => {
    const fresh = where(({ expected }) => expected === 'unsigned');
    const foreign = where(({ expected, file }) => expected === 'valid' && /^(poi|ast)/.test(file));
    expect((await sign(fresh, as(signer))).errors).toEqual([]);
    expect((await countersign(foreign, as(signer))).errors).toEqual([]);
    const verdicts = await javaOracle('OpcOracle', ...fresh, ...foreign);
    expect(verdicts.filter(({ verdict }) => verdict !== 'valid')).toEqual([]);
    expect(verdicts).toHaveLength(fresh.length + 2 * foreign.length + 1); // One file was signed twice before.
    expect((await intact([...fresh, ...foreign])).errors).toEqual([]);
  });

  // Needs Debian's libreoffice-writer, -calc and -impress and python3-uno, so it runs on demand: npm run test:libreoffice
  it.runIf(process.env.PACKSEAL_TEST_LIBREOFFICE)(
    'LibreOffice accepts and opens signed documents, its own among them',
    async () => {
      const fresh = where(({ file }) => /^poi-.*unsigned/.test(file));
      const folder = scratch();
      const convert = (type, ...paths) =>
        run('soffice', ['--headless', '--convert-to', type, '--outdir', folder, ...paths]);
      await convert('docx', scratchFile('saved.txt', 'Saved by LibreOffice'));
      fresh.push(join(folder, 'saved.docx'));
      const foreign = where(({ file }) => file.startsWith('poi-ms-office-2010'));
      await sign(fresh, as(signer));
      await countersign([...fresh, ...foreign], as(signer));
      const all = [...fresh, ...foreign];
      const { stdout } = await run('/usr/bin/python3', [
        join(shared, 'tools/libreoffice-oracle.py'),
        ...all,
      ]);
      expect(
        stdout
          .trim()
          .split('\n')
          .map((line) => line.split('\t')[2]),
      ).toEqual(Array(2 * all.length).fill('valid'));
      for (const path of all) {
        await convert('pdf', path);
        expect(existsSync(join(folder, basename(path).replace(/\w+$/, 'pdf')))).toBe(true);
        rmSync(join(folder, basename(path).replace(/\w+$/, 'pdf')));
      }
    },
    300_000,
  );
});
