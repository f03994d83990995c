// Runs before each test file. Afterwards, every Open Packaging file that its tests signed, through
// any front, goes through the model of .NET's package reader.
import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { hasShared, scratch, shared } from './paths.js';
import { readZip, zipBytes } from './zip.js';

const started = Math.floor(Date.now() / 1000) * 1000;
const SIGNATURE_PART = /\.psdsxs$|^_xmlsignatures\/sig[^/]*\.xml$/i;

function judge(paths) {
  if (paths.length === 0) return [];
  const tool = join(shared, 'tools/dotnet-shape.py');
  const rows = execFileSync('python3', [tool, ...paths], { encoding: 'utf8' }).trimEnd();
  return rows.split('\n').filter((row) => row.split('\t')[1] === 'refused');
}

/** A test may add to a signature that another program made, and that one is not ours to judge. */
function dropOlderSignatures(path) {
  const isOlder = ([name, content]) => {
    const time = /Value>(\d{4}-[^<]+)</.exec(content)?.[1];
    return SIGNATURE_PART.test(name) && Date.parse(time) < started;
  };
  const entries = Object.entries(readZip(path));
  writeFileSync(path, zipBytes(Object.fromEntries(entries.filter((entry) => !isOlder(entry)))));
}

if (hasShared) {
  const folder = scratch();
  process.env.PACKSEAL_TEST_WRITTEN = folder;
  await import('./dotnet-collect.cjs');

  afterAll(() => {
    const written = readdirSync(folder).map((name) => join(folder, name));
    const suspects = judge(written).map((row) => row.split('\t')[0]);
    for (const path of suspects) dropOlderSignatures(path);
    expect(judge(suspects), 'signed files that .NET could not read').toEqual([]);
  });
}
