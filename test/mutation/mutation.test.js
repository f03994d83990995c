// Damages the released fixtures at random. `npm run test:mutation` is the long run.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/core/limits.ts';
import { decodeOnce, encodeSegments } from '../../src/formats/file-references.ts';
import { keyOf, partNameFault, resolveTarget } from '../../src/formats/opc/part-names.ts';
import { parseXml } from '../../src/xml/parse.ts';
import { Budget } from '../../src/xmldsig/budget.ts';
import { verify } from '../support/packages.js';
import { root, scratch } from '../support/paths.js';
import { packseal, run } from '../support/run.js';
import { readZip, zipBytes } from '../support/zip.js';
import { mutate, mutations, numRuns, settings, timeout } from './support/bytes.js';

const fixture = (name) => join(root, 'fixtures/v1', name);
const trust = fixture('root.pem');
const PACKAGES = [
  'widget.wgt',
  'tizen.wgt',
  'widget-manifest.wgt',
  'vsix.vsix',
  'office.docx',
  'hlkx.hlkx',
  '3mf.3mf',
  'opc.zip',
];

/** What Python's reader finds, as the second opinion on a damaged archive that we call valid. */
async function contentByPython(path) {
  const script =
    'import sys, zipfile\nz = zipfile.ZipFile(sys.argv[1])\nfor i in z.infolist(): ' +
    'i.extract_version = 20; i.flag_bits &= ~0x60; print(i.filename, z.read(i).hex())';
  const { stdout, stderr } = await run('python3', [
    '-c',
    `import zipfile; zipfile.MAX_EXTRACT_VERSION = 255\n${script}`,
    path,
  ]);
  return stdout + stderr;
}

const canonical = (bytes) =>
  new Budget('a', DEFAULT_LIMITS)
    .canonicalize(
      { root: parseXml(bytes, 'a', DEFAULT_LIMITS), comments: false },
      { version: 'exclusive', comments: false },
    )
    .toString();
const signedPartOf = (bytes) =>
  canonical(bytes).match(
    /<SignedInfo.*<\/SignedInfo>|<Manifest.*<\/SignatureProperties>|<Object Id="prop".*?<\/Object>/gs,
  );

async function judge(path, bytes) {
  writeFileSync(path, bytes);
  const result = await verify(path, { trust });
  expect(result.problems.filter(({ code }) => code === 'internal-error')).toEqual([]);
  return result.pkg.status;
}

describe.each(PACKAGES)('%s', (name) => {
  const original = readFileSync(fixture(name));
  const files = readZip(fixture(name));
  const path = join(scratch(), name);

  it(
    'with damaged ZIP bytes is valid only if another reader still finds the same content',
    { timeout },
    async () => {
      const expected = await contentByPython(fixture(name));
      const check = async (changes) => {
        if ((await judge(path, mutate(original, changes, /PK/g))) === 'valid')
          expect(await contentByPython(path)).toBe(expected);
      };
      await fc.assert(fc.asyncProperty(mutations, check), settings);
    },
  );

  it('with a damaged entry is valid only if what is signed is the same', { timeout }, async () => {
    const check = async (entry, changes) => {
      const changed = mutate(files[entry], changes, /<|URI=/g);
      if (
        changed.equals(files[entry]) ||
        (await judge(path, zipBytes({ ...files, [entry]: changed }))) !== 'valid'
      )
        return;
      if (/signature\d*\.xml$|sig\d\.xml$|psdsxs$/.test(entry))
        expect(signedPartOf(changed)).toEqual(signedPartOf(files[entry]));
      else if (entry.endsWith('.model')) expect(canonical(changed)).toBe(canonical(files[entry]));
      // These are signed by their meaning or not at all; the coverage tests say what may change in
      // them.
      else expect(entry).toMatch(/\.rels$|Content_Types|^docProps|^customXml|origin\./);
    };
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...Object.keys(files)), mutations, check),
      settings,
    );
  });
});

it('a damaged XML document is valid only if its content is the same', { timeout }, async () => {
  const original = readFileSync(fixture('xml.xml'));
  const path = join(scratch(), 'xml.xml');
  const content = (bytes) => canonical(bytes).replace(/<Signature .*<\/Signature>/s, '');
  const check = async (changes) => {
    const changed = mutate(original, changes, /<|URI=/g);
    if ((await judge(path, changed)) === 'valid')
      expect([content(changed), signedPartOf(changed)]).toEqual([
        content(original),
        signedPartOf(original),
      ]);
  };
  await fc.assert(fc.asyncProperty(mutations, check), settings);
});

it(
  'a damaged package from a pipe is valid only if it is valid as a file',
  { timeout },
  async () => {
    const original = readFileSync(fixture('widget-manifest.wgt'));
    const path = join(scratch(), 'piped.wgt');
    const check = async (changes) => {
      const input = mutate(original, changes, /PK/g);
      const { pkg, errors } = await packseal(['verify', '-', '--trust', trust], { input });
      expect(errors).not.toContain('internal-error');
      expect(pkg.status === 'valid').toBe((await judge(path, input)) === 'valid');
    };
    await fc.assert(fc.asyncProperty(mutations, check), {
      ...settings,
      numRuns: Math.ceil(numRuns / 5),
    });
  },
);

describe('URIs', () => {
  const text = fc.string({
    unit: fc.oneof(
      fc.constantFrom(...'%/.\\?#+: 2Ff'),
      fc.string({ unit: 'grapheme', maxLength: 1 }),
    ),
  });
  const many = { ...settings, numRuns: numRuns * 10 };

  it('any name survives encoding, in both styles', { timeout }, () => {
    fc.assert(
      fc.property(
        text,
        (name) =>
          void expect([
            decodeOnce(encodeSegments(name)),
            decodeOnce(encodeURIComponent(name)),
          ]).toEqual([name, name]),
      ),
      many,
    );
  });

  it(
    'no target leads out of a package, and an accepted part name is plain ASCII that resolves ' +
      'to itself',
    { timeout },
    () => {
      const check = (target) => {
        expect(resolveTarget('/a/b.xml', target)).toMatch(/^(?!.*\/\.\.?(\/|$))\//s);
        if (!partNameFault(`/${target}`))
          expect([resolveTarget('/a/b.xml', `/${target}`), keyOf(target)]).toEqual([
            `/${target}`,
            target.toLowerCase(),
          ]);
      };
      fc.assert(fc.property(text, check), many);
    },
  );
});
