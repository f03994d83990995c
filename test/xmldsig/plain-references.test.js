// The shortcut for plain References must be invisible: the parser is the judge of it.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/core/limits.ts';
import { parseXml } from '../../src/xml/parse.ts';
import { Budget } from '../../src/xmldsig/budget.ts';
import { PLAIN_REFERENCES } from '../../src/xmldsig/plain-references.ts';
import { parseManifest, parseSignature } from '../../src/xmldsig/signature.ts';
import { mutate, mutations } from '../mutation/support/bytes.js';
import { DS } from '../support/xml-templates.js';

const plain = (uri, space = '\n', digest = 'AAAA') =>
  [
    `${space}<Reference URI="${uri}">`,
    `<DigestMethod Algorithm="${DS}sha1"></DigestMethod>`,
    `<DigestValue>${digest}</DigestValue>`,
    '</Reference>',
  ].join(space);

const signature = (references, listed = plain('listed')) =>
  `<Signature xmlns="${DS}" xmlns:a="urn:a"><SignedInfo><CanonicalizationMethod Algorithm="c"/>` +
  `<SignatureMethod Algorithm="s"/>${references}</SignedInfo><SignatureValue/>\n` +
  `<Object><Manifest>${listed}</Manifest></Object></Signature>`;

/** All that is read from a signature, or the error. */
function reading(bytes, shortcut, limits = DEFAULT_LIMITS) {
  try {
    const document = parseXml(bytes, 'a', limits, true, shortcut);
    const { signedInfo, references, objects } = parseSignature(document.root, 'a');
    const manifest = objects[0]?.children.find(({ local }) => local === 'Manifest');
    const all = [...references, ...(manifest ? parseManifest(manifest, 'a') : [])];
    const forms = [document, signedInfo].flatMap((root) =>
      ['1.0', '1.1', 'exclusive'].map((version) =>
        String(
          new Budget('a', limits).canonicalize(
            { root, comments: true },
            { version, comments: true },
          ),
        ),
      ),
    );
    const facts = all.map(({ uri, digestMethod, digest }) => [uri, digestMethod, digest]);
    return { forms, facts, ends: [signedInfo.end, document.root.end] };
  } catch ({ code, message }) {
    return { code, message };
  }
}

const reference = fc
  .tuple(
    fc.constantFrom('a', 'a', 'a b', "a>'", 'a%2F', 'a&amp;b', '#a', '/a?b', 'é', 'a\tb', ''),
    fc.constantFrom('\n', '\n', '', '  ', '\r\n', '\t'),
    fc.constantFrom('AAAA', 'AAAA', 'AA\n==', ''),
  )
  .map((parts) => plain(...parts));
const wrappings = [
  (markup) => markup,
  (markup) => markup,
  (markup) => `<!--${markup}-->`,
  (markup) => `<?a ${markup}?>`,
  (markup) => `<!---->${markup}`,
];
const item = fc
  .tuple(reference, fc.constantFrom(...wrappings))
  .map(([markup, wrap]) => wrap(markup));
const list = fc.array(item, { minLength: 1, maxLength: 4 }).map((items) => items.join(''));

it('is taken for what packseal and Tizen Studio write', () => {
  const bytes = Buffer.from(signature(plain('a') + plain('b', '\n', 'AA\nAA')));
  const { root } = parseXml(bytes, 'a', DEFAULT_LIMITS, true, PLAIN_REFERENCES);
  expect(root.children[0].children.map(({ type }) => type)).toEqual([
    'element',
    'element',
    'verbatim',
  ]);
  expect(reading(bytes, PLAIN_REFERENCES).facts.map(([uri]) => uri)).toEqual(['a', 'b', 'listed']);
});

it('gives the same references, canonical forms and errors as the parser, damaged or not', () => {
  const check = (references, listed, damage) => {
    const bytes = mutate(Buffer.from(signature(references, listed)), damage ?? [], /</g);
    expect(reading(bytes, PLAIN_REFERENCES)).toEqual(reading(bytes));
  };
  const numRuns = 10 * Number(process.env.PACKSEAL_MUTATIONS ?? 100);
  fc.assert(fc.property(list, list, fc.option(mutations, { freq: 2 }), check), {
    seed: 1,
    numRuns,
  });
}, 300_000);

it.each([
  ['inside CDATA', signature(`${plain('a')}<![CDATA[${plain('b')}]]>`)],
  ['in another namespace', signature(plain('a')).replace('<Manifest>', '<Manifest xmlns="urn:b">')],
  [
    'under a parent with a prefix',
    signature(plain('a'))
      .replaceAll('SignedInfo>', 'd:SignedInfo>')
      .replace(' ', ` xmlns:d="${DS}" `),
  ],
  ['before the methods', signature(plain('a')).replace('<SignedInfo>', `$&${plain('b')}`)],
  ['too deep', signature(plain('a')), { ...DEFAULT_LIMITS, depth: 4 }],
])('changes nothing for References %s', (_, xml, limits) => {
  const bytes = Buffer.from(xml);
  expect(reading(bytes, PLAIN_REFERENCES, limits)).toEqual(reading(bytes, undefined, limits));
});
