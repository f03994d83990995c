// NIST's Public Key Interoperability Test Suite, through the bundled library.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hasShared, shared } from '../support/paths.js';
import { digestReport, library } from '../support/run.js';

/** The sound cases that are refused. docs/revocation.md lists them. */
const KNOWN_REFUSALS = ['valid_dsa_parameter_inheritance_test5'];

const path = (name) => join(shared, 'corpus/pkits', name);

function readCases() {
  const [, ...rows] = readFileSync(path('expected.tsv'), 'utf8').trim().split('\n');
  return rows.map((row) => {
    const [file, expected, name, crls] = row.split('\t');
    return {
      file: path(file),
      isSound: expected === 'valid',
      name,
      crl: crls.split(' ').map(path),
    };
  });
}

async function judgeAll(cases, revocation) {
  const { verify } = await library();
  const options = { trust: path('root.crt'), allowLegacy: true, at: '2011-01-01', revocation };
  const results = [];
  for (const item of cases) {
    const { pkg, warnings } = digestReport(await verify(item.file, { ...options, crl: item.crl }));
    results.push({ ...item, passed: pkg.status === 'valid', warnings });
  }
  return results;
}

const namesOf = (results) => results.map(({ name }) => name);

describe.skipIf(!hasShared)("NIST's suite", () => {
  it('has no wrong pass when revocation is required, and only the listed refusals', async () => {
    const results = await judgeAll(readCases(), 'required');
    expect(results).toHaveLength(214);
    expect(namesOf(results.filter(({ isSound, passed }) => passed && !isSound))).toEqual([]);
    expect(namesOf(results.filter(({ isSound, passed }) => isSound && !passed))).toEqual(
      KNOWN_REFUSALS,
    );
  });

  it('has no wrong pass without a warning by default', async () => {
    const unsound = readCases().filter(({ isSound }) => !isSound);
    const passes = (await judgeAll(unsound, 'offline')).filter(({ passed }) => passed);
    expect(passes).toHaveLength(13);
    expect(
      namesOf(passes.filter(({ warnings }) => !warnings.includes('revocation-unknown'))),
    ).toEqual([]);
  });
});
