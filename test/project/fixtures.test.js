import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { FORMAT_NAMES } from '../../src/core/report.ts';
import { root } from '../support/paths.js';
import { packseal } from '../support/run.js';

const releases = readdirSync(join(root, 'fixtures')).filter((name) => /^v\d+$/.test(name));

const OPEN_PACKAGING = ['vsix', 'office', 'hlkx', '3mf', 'opc'];

/** The warnings that each signature rightly draws. .NET cannot parse what version 1 wrote. */
function warningsOf(release, format) {
  return release === 'v1' && OPEN_PACKAGING.includes(format) ? ['dotnet-unreadable'] : [];
}

/** Each fixture is named after its format. A publish folder is verified by its manifest. */
function inputsOf(folder) {
  return readdirSync(folder)
    .filter((name) => name !== 'root.pem')
    .map((name) => (name === 'clickonce' ? 'clickonce/App.application' : name));
}

it.each(releases)('every package that %s signed still verifies, whole', async (release) => {
  const cwd = join(root, 'fixtures', release);
  const inputs = inputsOf(cwd);
  const { report, code } = await packseal(['verify', ...inputs, '--trust', 'root.pem'], { cwd });
  expect([code, report.packages.length]).toEqual([0, inputs.length]);
  for (const { path, format, signatures, problems } of report.packages) {
    const count = ['vsix', 'pqx', 'xml'].includes(format) ? 1 : 2;
    const codes = signatures.map((signature) => signature.problems.map(({ code }) => code));
    expect([format, problems], path).toEqual([path.split(/[./]/)[0], []]);
    expect(codes, path).toEqual(Array(count).fill(warningsOf(release, format)));
  }
});

it('every format has a fixture', () => {
  const formats = releases
    .flatMap((release) => readdirSync(join(root, 'fixtures', release)))
    .map((name) => name.split('.')[0]);
  expect(formats).toEqual(expect.arrayContaining([...FORMAT_NAMES]));
});
