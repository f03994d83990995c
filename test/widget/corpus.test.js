import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { corpusRows, lib, verify } from '../support/packages.js';
import { hasShared } from '../support/paths.js';

/** The errors that each invalid case must give, and no others. */
const REASONS = {
  bad_signature: ['bad-signature-value'],
  bad_hash: ['signature-malformed'], // Its altered digest is not base64.
  changed_file: ['digest-mismatch'],
  '11a': ['bad-role'],
  '11b': ['bad-role'],
  '12a': ['bad-role'],
  '12b': ['bad-role'],
  '13a': ['certificate-revoked'],
  '13b': ['certificate-revoked'],
  '16c': ['bad-profile'],
  '16e': ['bad-identifier'],
  '16f': ['file-not-covered'], // It has no Reference at all for LICENSE.
  '16g': ['file-missing'],
  '25a': ['file-missing', 'file-not-covered'],
  '29a': ['file-not-covered'],
  '34a': ['bad-properties-object'],
  '37a': ['bad-properties-object'],
  '37b': ['bad-properties-object'],
  'studio-wrong-digest': ['digest-mismatch'],
};

describe.skipIf(!hasShared).each([
  ['widget', (certs) => ({ trust: join(certs, 'root.cert.pem'), crl: join(certs, '2.rsa.crl') })],
  ['tizen', () => ({ integrityOnly: true })],
])('the %s corpus', (corpus, optionsIn) => {
  it.each(hasShared ? corpusRows(corpus) : [{}])(
    '$file is $expected',
    async ({ file, expected, folder, path }) => {
      const name = file.replace('.wgt', '');
      const { pkg, errors, report } = await verify(path, optionsIn(join(folder, 'certs')));
      expect([pkg.status, errors, lib.exitCodeOf(report)]).toEqual([
        name.startsWith('13') ? 'untrusted' : expected,
        REASONS[name] ?? [],
        expected === 'valid' ? 0 : 1,
      ]);
      if (name === '40a')
        expect(pkg.signatures.map((signature) => signature.file)).toEqual([
          'signature987654321.xml',
          'signature2.xml',
          'signature1.xml',
          'author-signature.xml',
        ]);
    },
  );
});
