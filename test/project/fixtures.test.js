import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { FORMAT_NAMES } from '../../src/core/report.ts';
import { root } from '../support/paths.js';
import { packseal } from '../support/run.js';

const releases = readdirSync(join(root, 'fixtures')).filter((name) => /^v\d+$/.test(name));

it.each(releases)(
  'every package that %s signed still verifies, whole and with no warning',
  async (release) => {
    const cwd = join(root, 'fixtures', release);
    const { report, problems, code } = await packseal(
      ['verify', '*', '!root.pem', '--trust', 'root.pem'],
      { cwd },
    );
    expect([code, problems]).toEqual([0, []]);
    expect(report.packages).toHaveLength(readdirSync(cwd).length - 1);
    for (const { path, format, signatures } of report.packages) {
      expect([format, signatures.length]).toEqual([
        path.split('.')[0],
        /^(vsix|xml)/.test(path) ? 1 : 2,
      ]);
    }
  },
);

it('every format has a fixture', () => {
  const formats = releases
    .flatMap((release) => readdirSync(join(root, 'fixtures', release)))
    .map((name) => name.split('.')[0]);
  expect(formats).toEqual(expect.arrayContaining([...FORMAT_NAMES]));
});
