// Holds the rule of docs/unsigned-edits.md: after any edit, a strict verify fails, or the edit is
// on that page's list. `npm run test:mutation` is the long run.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FORMAT_NAMES } from '../../src/core/report.ts';
import { P } from '../support/packages.js';
import { root } from '../support/paths.js';
import { mutations, numRuns, settings, timeout } from './support/bytes.js';
import { EDITS } from './support/edits.js';
import { essenceOf } from './support/essence.js';
import { SAMPLES, strictly } from './support/samples.js';

/** One edit, the numbers that its choices follow, and whether to build on it if it is noticed. */
const steps = fc.array(
  fc.record({
    edit: fc.noBias(fc.constantFrom(...Object.keys(EDITS))),
    choices: fc.array(fc.noBias(fc.nat()), { minLength: 8, maxLength: 8 }),
    damage: mutations,
    keep: fc.noBias(fc.constantFrom(false, false, false, false, true)),
  }),
  { minLength: 4, maxLength: 4 },
);

function applied({ edit, choices, damage }, files, donor) {
  let turn = 0;
  const pick = (items) => items[choices[turn++ % choices.length] % items.length];
  return Object.keys(files).length > 0 ? EDITS[edit](files, pick, donor, damage) : undefined;
}

/** What an edited package has that the listed edits could not have made of the original. */
function unlisted(sample, files) {
  const edited = essenceOf(sample, files);
  const differencesFrom = (signed) => {
    const original = essenceOf(sample, signed);
    const names = new Set([...Object.keys(original.content), ...Object.keys(edited.content)]);
    const differs = (name) =>
      JSON.stringify(original.content[name]) !== JSON.stringify(edited.content[name]);
    const strange = edited.signatures.filter((item) => !original.signatures.includes(item));
    return [...[...names].filter(differs), ...strange.map(() => 'a signature')];
  };
  // To end up with all of the other signed version is no edit.
  return differencesFrom(sample.donor).length === 0 ? [] : differencesFrom(sample.files);
}

/** Shows the place at which each file starts to differ. */
function describeChanges(before, after) {
  const names = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...names].flatMap((name) => {
    if (!after[name]) return `removed ${name}`;
    const [was, is] = [String(before[name] ?? ''), String(after[name])];
    if (before[name] && was === is) return [];
    const at = Math.max(
      0,
      is.split('').findIndex((character, index) => character !== was[index]),
    );
    return `${before[name] ? 'changed' : 'added'} ${name}: ${is.slice(Math.max(0, at - 50), at + 200)}`;
  });
}

const rolesOf = ({ signatures }) =>
  signatures.map(({ role, signer }) => `${role} ${signer.subject}`);

it('there is a sample of every format', () => {
  expect(Object.keys(SAMPLES)).toEqual(expect.arrayContaining([...FORMAT_NAMES]));
});

describe.each(Object.entries(SAMPLES))('%s', (format, sample) => {
  it('passes a strict verify after listed edits alone', { timeout }, async () => {
    const signed = await strictly(sample, sample.files);
    expect([signed.pkg.format, signed.problems]).toEqual([format.split(',')[0], []]);

    const check = async (plan) => {
      let files = sample.files;
      for (const step of plan) {
        const edited = applied(step, files, sample.donor);
        if (!edited || isDeepStrictEqual(Object.entries(edited), Object.entries(files))) continue;
        const { report, pkg, errors, files: stored } = await strictly(sample, edited);
        const story = `${step.edit}\n${describeChanges(sample.files, edited).join('\n')}\n`;
        expect(errors, story).not.toContain('internal-error');
        if (report.ok) {
          expect(unlisted(sample, stored), story).toEqual([]);
          expect(rolesOf(signed.pkg), story).toEqual(expect.arrayContaining(rolesOf(pkg)));
        }
        if (report.ok || step.keep) files = stored;
      }
    };
    await fc.assert(fc.asyncProperty(steps, check), {
      ...settings,
      numRuns: Math.ceil(numRuns / 3),
    });
  });

  it('the model of the list notices content that is not on it', () => {
    const [name] = Object.keys(sample.files).filter(
      (item) => !sample.files[item].equals(sample.donor[item] ?? Buffer.alloc(0)),
    );
    expect(unlisted(sample, sample.files)).toEqual([]);
    expect(unlisted(sample, { ...sample.files, [name]: Buffer.from('other') })).not.toEqual([]);
  });
});

describe('the list', () => {
  const replacing = (name, pattern, replacement) => (files) => ({
    ...files,
    [name]: Buffer.from(String(files[name]).replace(pattern, replacement)),
  });
  const adding = (name, content) => (files) => ({ ...files, [name]: Buffer.from(content) });
  const removing = (name) => (files) =>
    Object.fromEntries(Object.entries(files).filter(([other]) => other !== name));

  const EXAMPLES = [
    ['ZIP metadata', 'widget', adding('empty/', '')],
    ['XML spelling', 'xml', replacing('a.xml', 'currency="EUR"', " currency='&#69;UR'")],
    [
      'Key information',
      'widget',
      replacing('signature1.xml', '<X509Data>', '<KeyName>a</KeyName>$&'),
    ],
    ['Timestamps', 'widget', replacing('signature1.xml', /<Object><xd:.*?<\/Object>/s, '')],
    ['Whole signatures', 'widget', removing('signature1.xml')],
    [
      'Content types',
      'opc',
      replacing('[Content_Types].xml', '</Types>', '<Default Extension="a" ContentType="a/b"/>$&'),
    ],
    [
      'Relationships',
      'opc',
      adding('_rels/main.txt.rels', `<Relationships xmlns="${P}/relationships"/>`),
    ],
    [
      'Document properties',
      'office',
      replacing('docProps/core.xml', '/>', '><title/></coreProperties>'),
    ],
    ['Files beside', 'xml', adding('other.xml', '<other/>')],
  ];

  it('has an example here for each of its rows', () => {
    const page = readFileSync(join(root, 'docs/unsigned-edits.md'), 'utf8');
    const rows = [...page.matchAll(/^\| \*\*(.+?)\*\* \|/gm)].map(([, name]) => name);
    expect(rows).toEqual(EXAMPLES.map(([name]) => name));
  });

  it.each(EXAMPLES)('needs its row "%s"', async (_, format, edit) => {
    const sample = SAMPLES[format];
    const edited = edit(sample.files);
    expect(describeChanges(sample.files, edited)).toHaveLength(1);
    expect((await strictly(sample, edited)).problems).toEqual([]);
    expect(unlisted(sample, edited)).toEqual([]);
  });
});
