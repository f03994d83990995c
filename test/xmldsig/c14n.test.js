import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/core/limits.ts';
import { parseXml } from '../../src/xml/parse.ts';
import { readXmlStream } from '../../src/xml/stream.ts';
import { Budget } from '../../src/xmldsig/budget.ts';
import { Canonicalizer } from '../../src/xmldsig/c14n.ts';
import { joinBase } from '../../src/xmldsig/xml-base.ts';
import { documents } from '../support/xml-documents.js';

const parse = (xml) => parseXml(Buffer.from(xml), 'test.xml', DEFAULT_LIMITS);
const canonical = (xml, version) =>
  new Budget('test.xml', DEFAULT_LIMITS)
    .canonicalize({ root: parse(xml), comments: true }, { version, comments: true })
    .toString();
const xmllint = (xml, flag) =>
  execFileSync('xmllint', ['--nonet', flag, '-'], { input: xml, stdio: 'pipe' }).toString();

describe('canonicalization agrees with xmllint', () => {
  const methods = [
    ['1.0', '--c14n'],
    ['1.1', '--c14n11'],
    ['exclusive', '--exc-c14n'],
  ];

  it.each(methods)('on generated documents: %s', (version, flag) => {
    fc.assert(
      fc.property(
        documents,
        (xml) => void expect(canonical(xml, version)).toBe(xmllint(xml, flag)),
      ),
      { seed: 3076, numRuns: 200 },
    );
  });

  it.each([
    '<r xmlns:a="urn:1" xmlns:B="urn:2" a:x="1" B:x="2"/>',
    '<r xmlns:p="urn:a" xmlns:q="urn:ab" p:z="1" q:a="2"/>',
    '<r><!-- a < b & c > d --></r>',
    '<r a="\u0085\u2028">\u0085\u2028\r\n\r</r>',
    '<r \u{10000}="1" \uFFFD="2"/>',
    '<r __proto__="1" constructor="2" xmlns:toString="urn:1" toString:a="3"/>',
  ])('where common libraries go wrong: %s', (xml) => {
    for (const [version, flag] of methods) expect(canonical(xml, version)).toBe(xmllint(xml, flag));
  });
});

it('a document streamed in pieces of any size has the same canonical form', () => {
  const check = (xml, size, encoding) => {
    const bytes = Buffer.from(encoding === 'utf8' ? xml : `\ufeff${xml}`, encoding);
    let text = '';
    const writer = new Canonicalizer(
      { version: '1.0', comments: true },
      (piece) => (text += piece),
    );
    readXmlStream('test.xml', DEFAULT_LIMITS, writer, (sink) => {
      for (let at = 0; at < bytes.length; at += size) sink(bytes.subarray(at, at + size));
    });
    writer.flush();
    expect(text).toBe(canonical(xml, '1.0'));
  };
  fc.assert(
    fc.property(
      documents,
      fc.integer({ min: 1, max: 9 }),
      fc.constantFrom('utf8', 'utf16le'),
      check,
    ),
    {
      seed: 1,
      numRuns: 200,
    },
  );
});

it.each([
  '<a:r/>',
  '<r a:b="1"/>',
  '<r xmlns:a=""/>',
  '<r xmlns:xml="urn:1"/>',
  '<r xmlns:a="http://www.w3.org/XML/1998/namespace"/>',
  '<r xmlns:a="urn:1" xmlns:b="urn:1" a:x="1" b:x="2"/>',
  '<r xmlns:a="urn:1"><a:b:c/></r>',
  '<?xml version="1.1"?><r/>',
  '<r>&unknown;</r>',
  '<r/><r/>',
  '',
])('refuses %j as malformed', (xml) => {
  expect(() => parse(xml)).toThrow(expect.objectContaining({ code: 'xml-malformed' }));
});

it.each([
  ['http://a/b/c', 'd', 'http://a/b/d'],
  ['http://a/b/c', '/d/../e/', 'http://a/e/'],
  ['http://a/b/c', 'urn:x', 'urn:x'],
  ['http://a', 'b', 'http://a/b'],
  ['../a/', '../../b', '../../b'],
  ['..', 'a', '../a'],
  ['a/b?q', '', 'a/b?q'],
])('xml:base %s then %s is %s', (base, reference, joined) => {
  expect(joinBase(base, reference)).toBe(joined);
});
