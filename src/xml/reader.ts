import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { ContentError, messageOf, PacksealError } from '../core/errors.ts';
import { checkLimit, type Limits } from '../core/limits.ts';
import { agreesWith, decoderFor, detectEncoding } from './encoding.ts';
import {
  lookup,
  type Scope,
  XML_NS,
  type XmlAttribute,
  type XmlElement,
  type XmlNode,
} from './tree.ts';

/** Receives a document in order. An element arrives with no children, and is closed later. */
export interface XmlHandler {
  node(node: XmlNode, parent: XmlElement | undefined): void;
  close?(element: XmlElement): void;
}

const XMLNS_NS = 'http://www.w3.org/2000/xmlns/';
const NO_ATTRIBUTES: readonly XmlAttribute[] = [];

/** saxes checks that the text is well-formed; namespaces are resolved here, which is faster than having it do so. */
export class XmlReader {
  readonly #parser = new SaxesParser({ xmlns: false });
  readonly #file: string;
  #current: XmlElement | undefined;
  #depth = 0;
  #decode: ReturnType<typeof decoderFor> | undefined;
  #encoding = '';

  constructor(file: string, limits: Limits, handler: XmlHandler) {
    this.#file = file;
    const parser = this.#parser;
    const text = (value: string): void => {
      if (this.#current && value) handler.node({ type: 'text', value }, this.#current);
    };
    parser.on('text', text);
    parser.on('cdata', text);
    parser.on('comment', (value) => handler.node({ type: 'comment', value }, this.#current));
    parser.on('processinginstruction', ({ target, body }) =>
      handler.node({ type: 'instruction', target, value: body }, this.#current),
    );
    parser.on('opentag', (tag) => {
      if (++this.#depth > limits.depth)
        checkLimit(limits, 'depth', this.#depth, `The nesting of elements in ${file}`, file);
      if (!this.#current) this.#checkDeclaration();
      const element = this.#element(tag);
      handler.node(element, this.#current);
      this.#current = element;
    });
    parser.on('closetag', () => {
      if (!this.#current) return;
      this.#depth--;
      this.#current.end = parser.position;
      handler.close?.(this.#current);
      this.#current = this.#current.parent;
    });
    parser.on('doctype', () => {
      const message = `${file} has a DOCTYPE, which can change what parsers see. Remove it; a file that must keep one can be signed with --detached.`;
      throw new ContentError('xml-doctype', message, { file });
    });
  }

  /** The first piece must hold the XML declaration, as any of 200 bytes or more does in practice. */
  write(bytes: Buffer, last: boolean): void {
    this.#decode ??= decoderFor((this.#encoding = detectEncoding(bytes)), this.#file);
    this.#parse(this.#decode(bytes, last));
    if (last) this.#parse(null);
  }

  #checkDeclaration(): void {
    const { version = '1.0', encoding } = this.#parser.xmlDecl;
    if (version !== '1.0') this.#fail('only XML 1.0 has a canonical form');
    if (!agreesWith(this.#encoding, encoding))
      this.#fail(`it declares ${encoding ?? ''}, but reads as ${this.#encoding.toUpperCase()}`);
  }

  /** Errors are caught, not handled: one handler more and V8 makes the parser a dictionary, which is much slower. */
  #parse(text: string | null): void {
    try {
      this.#parser.write(text);
    } catch (error) {
      const why =
        error instanceof PacksealError
          ? undefined
          : /^\d+:\d+: (.*?)\.?$/s.exec(messageOf(error))?.[1];
      if (why === undefined) throw error;
      this.#fail(why);
    }
  }

  #fail(why: string): never {
    const message = `${this.#file} is not well-formed XML at line ${this.#parser.line}: ${why}. Correct it, or get it again.`;
    throw new ContentError('xml-malformed', message, { file: this.#file });
  }

  /** Namespaces in XML 1.0, section 3. */
  #declare(declared: Map<string, string>, name: string, uri: string): void {
    const prefix = name.slice('xmlns:'.length);
    const reserved =
      (prefix === 'xml') !== (uri === XML_NS) || prefix === 'xmlns' || uri === XMLNS_NS;
    if (reserved || (name !== 'xmlns' && (!prefix || !uri || prefix.includes(':'))))
      this.#fail(`${name} cannot be declared so`);
    if (prefix !== 'xml') declared.set(prefix, uri);
  }

  #resolve(name: string, colon: number, scope: Scope | undefined): string {
    const uri = colon > 0 ? lookup(scope, name.slice(0, colon)) : '';
    if (!uri || colon === name.length - 1 || name.includes(':', colon + 1))
      this.#fail(`${name} has no declared namespace`);
    return uri;
  }

  #qualify(attributes: readonly XmlAttribute[], scope: Scope | undefined): void {
    const seen = new Set<string>();
    for (const item of attributes) {
      const colon = item.name.indexOf(':');
      if (colon < 0) continue;
      item.uri = this.#resolve(item.name, colon, scope);
      item.local = item.name.slice(colon + 1);
      if (seen.size === seen.add(`${item.local} ${item.uri}`).size)
        this.#fail(`the attribute ${item.name} is repeated`);
    }
  }

  #element({ name, attributes: raw }: SaxesTagPlain): XmlElement {
    const parent = this.#current;
    let declared: Map<string, string> | undefined;
    let attributes: XmlAttribute[] | undefined;
    let prefixed = false;
    for (const key in raw) {
      const value = raw[key] ?? '';
      if (key === 'xmlns' || key.startsWith('xmlns:'))
        this.#declare((declared ??= new Map<string, string>()), key, value);
      else {
        const item = { name: key, local: key, uri: '', value };
        if (attributes) attributes.push(item);
        else attributes = [item];
        prefixed ||= key.includes(':');
      }
    }
    const scope = declared ? { declared, outer: parent?.scope } : parent?.scope;
    if (attributes && prefixed) this.#qualify(attributes, scope);
    const colon = name.indexOf(':');
    return {
      type: 'element',
      name,
      local: colon < 0 ? name : name.slice(colon + 1),
      uri: colon < 0 ? lookup(scope, '') : this.#resolve(name, colon, scope),
      attributes: attributes ?? NO_ATTRIBUTES,
      scope,
      children: [],
      parent,
      contentStart: this.#parser.position,
      end: 0,
    };
  }
}
