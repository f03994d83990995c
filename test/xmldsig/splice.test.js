import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/core/limits.ts';
import { parseXml } from '../../src/xml/parse.ts';
import { splice } from '../../src/xml/splice.ts';
import { childElements } from '../../src/xml/tree.ts';

it.each(['UTF-8', 'UTF-16BE', 'Shift_JIS'])(
  'edits a document in %s, and nothing else',
  (encoding) => {
    const declaration = `<?xml version="1.0" encoding="${encoding}"?>`;
    const encode = (xml) =>
      execFileSync('iconv', ['-f', 'UTF-8', '-t', encoding], { input: declaration + xml });
    const bytes = encode(`<r>日<a x='size="1"' size = '2' /><名/><b>old<c/></b><d/></r>`);
    const { root } = parseXml(bytes, 'a', DEFAULT_LIMITS);
    const [a, named, b, d] = childElements(root);
    const edited = splice(bytes, {
      setAttributes: [
        { element: a, name: 'size', value: '"3"' },
        { element: named, name: 'new', value: 'é' },
      ],
      setTexts: [
        { element: named, text: '<' },
        { element: b, text: 'new' },
      ],
      remove: [d],
      insert: { parent: root, markup: '<e/>' },
    });
    expect(edited).toEqual(
      encode(
        `<r>日<a x='size="1"' size = "&quot;3&quot;" /><名 new="&#233;">&lt;</名><b>new</b><e/></r>`,
      ),
    );
  },
);
