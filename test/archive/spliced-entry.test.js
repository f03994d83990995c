// The splice writes its small entries itself. yazl, which packs folders, is the judge of them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { OutputFile } from '../../src/archive/files/output-file.ts';
import { FILE_MODE, inMemory } from '../../src/archive/zip/new-entries.ts';
import { pack } from '../../src/archive/zip/packer.ts';
import { writeEntry } from '../../src/archive/zip/spliced-entry.ts';
import { scratch } from '../support/paths.js';

const folder = scratch();

/** The bytes that `write` puts behind a few others, and what it lists. */
async function written(write) {
  const output = new OutputFile(join(folder, 'out.zip'), false);
  output.append(Buffer.from('earlier entries'));
  const listed = await write(output);
  await output.commit(() => undefined);
  return { bytes: readFileSync(output.path), listed };
}

const entries = fc.record({
  name: fc.constantFrom('a', 'author-signature.xml', '_rels/.rels', 'é/日本 1.xml', 'c:d.xml'),
  mode: fc.constantFrom(FILE_MODE, 0o100755),
  time: fc.date({ min: new Date(0), max: new Date('2200-01-01'), noInvalidDate: true }),
  level: fc.constantFrom(0, 1, 4),
  content: fc.uint8Array({ maxLength: 3000 }).map(inMemory),
});

it('has the bytes and the record that yazl gives it, whatever its name, time and content', async () => {
  const check = async (entry) => {
    const ours = await written((output) => [writeEntry(entry, output)]);
    expect(ours).toEqual(await written((output) => pack([entry], output)));
  };
  await fc.assert(fc.asyncProperty(entries, check), { seed: 1980, numRuns: 200 });
});
