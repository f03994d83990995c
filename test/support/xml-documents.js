// Generates XML that leans on what canonicalization must get right.
import fc from 'fast-check';

const PREFIXES = ['a', 'B', 'ab'];
const uri = fc.constantFrom('urn:a', 'urn:ab', 'urn:B', 'http://example.org/x');
const characters = (...extra) =>
  fc
    .array(
      fc.constantFrom(
        'x',
        ' ',
        '\t',
        '\n',
        '\r\n',
        '>',
        "'",
        'é',
        '😀',
        '\u0085',
        '\u2028',
        ...extra,
      ),
      {
        maxLength: 5,
      },
    )
    .map((items) => items.join(''));
const escaped = characters('&amp;', '&lt;', '&quot;', '&#9;', '&#10;', '&#13;', '&#x1F600;');
const comment = characters('<', '&').map((text) => `<!--${text}-->`);
const instruction = characters('<', '&').map((text) => `<?pi ${text}?>`);
const optional = (name, value) =>
  fc.option(
    value.map((text) => ` ${name}="${text}"`),
    { nil: '', freq: 2 },
  );

// Each prefix has its own local name, so that two attributes never share an expanded name.
const attributes = fc
  .tuple(
    optional('xmlns', fc.oneof(uri, fc.constant(''))),
    optional('xml:lang', fc.constantFrom('en', 'de')),
    optional('xml:space', fc.constant('preserve')),
    ...['z', 'A'].map((name) => optional(name, escaped)),
    ...PREFIXES.map((prefix, index) => optional(`${prefix}:${'zam'[index]}`, escaped)),
  )
  .chain((items) => fc.shuffledSubarray(items));

function element(depth, declareAll) {
  const declarations = PREFIXES.map((prefix) =>
    declareAll ? uri.map((text) => ` xmlns:${prefix}="${text}"`) : optional(`xmlns:${prefix}`, uri),
  );
  const leaves = [
    escaped,
    comment,
    instruction,
    characters('<', '&').map((text) => `<![CDATA[${text}]]>`),
  ];
  const child =
    depth === 0
      ? fc.oneof(...leaves)
      : fc.oneof(...leaves, { arbitrary: element(depth - 1, false), weight: 5 });
  return fc
    .tuple(
      fc.constantFrom('e', 'f', ...PREFIXES.map((prefix) => `${prefix}:e`)),
      fc.tuple(...declarations),
      attributes,
      fc.array(child, { maxLength: 3 }),
    )
    .map(
      ([name, declared, others, children]) =>
        `<${name}${others.join('')}${declared.join('')}${children.length > 0 ? `>${children.join('')}</${name} >` : '/>'}`,
    );
}

const misc = fc
  .array(fc.oneof(comment, instruction, fc.constant('\n')), { maxLength: 2 })
  .map((items) => items.join(''));

export const elements = element(3, true);
export const documents = fc.tuple(misc, elements, misc).map((parts) => parts.join(''));
