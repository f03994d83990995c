// An XML tree that shares no code with the product's, and knows where each element stands.
import { SaxesParser } from 'saxes';

/**
 * The document's node, whose children are the root and what lies beside it. Undefined if not XML.
 */
export function parse(bytes) {
  const text = bytes.toString();
  const parser = new SaxesParser({ xmlns: true });
  const document = { text, children: [], elements: [] };
  const open = [document];
  const add = (node) => open.at(-1).children.push(node);
  parser.on('text', (value) => add({ kind: 'text', value }));
  parser.on('cdata', (value) => add({ kind: 'text', value }));
  parser.on('comment', (value) => add({ kind: 'comment', value }));
  parser.on('processinginstruction', ({ target, body }) => {
    add({ kind: 'instruction', value: `${target} ${body}` });
  });
  parser.on('opentag', ({ name, local, uri, attributes }) => {
    const own = Object.values(attributes).filter((item) => !/^xmlns(:|$)/.test(item.name));
    const element = {
      kind: 'element',
      name,
      local,
      uri,
      attributes: Object.fromEntries(own.map((item) => [item.name, item.value])),
      children: [],
      start: text.lastIndexOf('<', parser.position - 1),
      contentStart: parser.position,
    };
    add(element);
    document.elements.push(element);
    open.push(element);
  });
  parser.on('closetag', ({ isSelfClosing }) => {
    const element = open.pop();
    element.end = parser.position;
    element.contentEnd = isSelfClosing ? undefined : text.lastIndexOf('<', element.end - 1);
  });
  try {
    parser.write(text).close();
    return document;
  } catch {
    return undefined;
  }
}

export const isBlank = (node) => node.kind === 'text' && /^[ \t\r\n]*$/.test(node.value);
export const isValue = (node) => node.kind === 'text' && !isBlank(node);
