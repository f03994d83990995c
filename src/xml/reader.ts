// Turns bytes into nodes. saxes checks that the text is well-formed.
import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { ContentError, messageOf, PacksealError } from '../core/errors.ts';
import { checkLimit, type Limits } from '../core/limits.ts';
import { option } from '../core/spelling.ts';
import { agreesWith, type Decoder, decoderFor, detectEncoding } from './encoding.ts';
import { NamespaceError, newElement } from './namespaces.ts';
import type { XmlElement, XmlNode } from './tree.ts';

/** Receives a document in order. An element arrives with no children, and is closed later. */
export interface XmlHandler {
  node(node: XmlNode, parent: XmlElement | undefined): void;
  close?(element: XmlElement): void;
}

/** Finds stretches of markup that are so regular that they can be kept as `verbatim` nodes. */
export interface Shortcut {
  /**
   * The first stretch at or after `from`. It must be whole, well-formed elements in canonical
   * form, with no prefixes or declarations, and with nothing but white space between them.
   */
  find(text: string, from: number): { start: number; end: number } | undefined;
  appliesIn(parent: XmlElement): boolean;
  /** How deep the elements of a stretch nest. */
  depth: number;
}

export class XmlReader {
  readonly #parser = new SaxesParser({ xmlns: false });
  readonly #file: string;
  readonly #limits: Limits;
  readonly #handler: XmlHandler;
  #decode: Decoder | undefined;
  #encoding = '';
  #current: XmlElement | undefined;
  #depth = 0;
  /** Where in the text the latest start tag or end tag ends. */
  #lastTagEnd = 0;
  /** The stretches that saxes was not shown, and their length together. */
  readonly #skipped: string[] = [];
  #skippedLength = 0;

  constructor(file: string, limits: Limits, handler: XmlHandler) {
    this.#file = file;
    this.#limits = limits;
    this.#handler = handler;
    const parser = this.#parser;
    parser.on('opentag', (tag) => this.#open(tag));
    parser.on('closetag', () => this.#close());
    parser.on('text', (value) => this.#text(value));
    parser.on('cdata', (value) => this.#text(value));
    parser.on('comment', (value) => handler.node({ type: 'comment', value }, this.#current));
    parser.on('processinginstruction', ({ target, body }) => {
      handler.node({ type: 'instruction', target, value: body }, this.#current);
    });
    parser.on('doctype', () => this.#refuseDoctype());
  }

  /** Reads the next piece of the document. The first piece must hold the XML declaration. */
  write(bytes: Buffer, last: boolean): void {
    this.#parse(this.#decoded(bytes, last));
    if (last) this.#parse(null);
  }

  /** Reads a whole document, and passes on the stretches that `shortcut` finds as they stand. */
  writeAll(bytes: Buffer, shortcut: Shortcut): void {
    const text = this.#decoded(bytes, true);
    let done = 0;
    for (let found = shortcut.find(text, 0); found; found = shortcut.find(text, found.end)) {
      this.#parse(text.slice(done, found.start));
      done = found.start;
      if (!this.#canSkipAt(found.start, shortcut)) continue;
      this.#skip(text.slice(found.start, found.end));
      done = found.end;
    }
    this.#parse(text.slice(done));
    this.#parse(null);
  }

  /** Only right after a tag is it certain that the text is not inside a comment or the like. */
  #canSkipAt(position: number, shortcut: Shortcut): boolean {
    return (
      position === this.#lastTagEnd &&
      this.#current !== undefined &&
      shortcut.appliesIn(this.#current) &&
      this.#depth + shortcut.depth <= this.#limits.depth
    );
  }

  #skip(value: string): void {
    this.#skipped.push(value);
    this.#skippedLength += value.length;
    this.#handler.node({ type: 'verbatim', value }, this.#current);
  }

  #decoded(bytes: Buffer, last: boolean): string {
    if (!this.#decode) {
      this.#encoding = detectEncoding(bytes);
      this.#decode = decoderFor(this.#encoding, this.#file);
    }
    return this.#decode(bytes, last);
  }

  /**
   * Errors are caught here, and have no handler: with one handler more, V8 makes the parser a
   * dictionary, which is much slower. `null` ends the document.
   */
  #parse(text: string | null): void {
    try {
      this.#parser.write(text);
    } catch (error) {
      if (error instanceof PacksealError) throw error;
      if (error instanceof NamespaceError) throw this.#malformed(error.message);
      const complaint = /^\d+:\d+: (.*?)\.?$/s.exec(messageOf(error))?.[1];
      throw complaint === undefined ? error : this.#malformed(complaint);
    }
  }

  #open({ name, attributes }: SaxesTagPlain): void {
    const parent = this.#current;
    this.#depth++;
    if (this.#depth > this.#limits.depth) {
      const what = `The nesting of elements in ${this.#file}`;
      checkLimit(this.#limits, 'depth', this.#depth, what, this.#file);
    }
    if (!parent) this.#checkDeclaration();
    this.#lastTagEnd = this.#parser.position + this.#skippedLength;
    this.#current = newElement(name, attributes, parent, this.#lastTagEnd);
    this.#handler.node(this.#current, parent);
  }

  #close(): void {
    const element = this.#current;
    if (!element) return;
    this.#depth--;
    this.#lastTagEnd = this.#parser.position + this.#skippedLength;
    element.end = this.#lastTagEnd;
    this.#handler.close?.(element);
    this.#current = element.parent;
  }

  #text(value: string): void {
    if (this.#current && value) this.#handler.node({ type: 'text', value }, this.#current);
  }

  #checkDeclaration(): void {
    const { version = '1.0', encoding } = this.#parser.xmlDecl;
    if (version !== '1.0') throw this.#malformed('only XML 1.0 has a canonical form');
    if (agreesWith(this.#encoding, encoding)) return;
    const actual = this.#encoding.toUpperCase();
    throw this.#malformed(`it declares ${encoding ?? ''}, but reads as ${actual}`);
  }

  #refuseDoctype(): never {
    const message =
      `${this.#file} has a DOCTYPE, which can change what parsers see. Remove it; ` +
      `a file that must keep one can be signed with ${option('detached')}.`;
    throw new ContentError('xml-doctype', message, { file: this.#file });
  }

  #malformed(why: string): ContentError {
    const skippedLines = this.#skipped.join('').split('\n').length - 1;
    const message =
      `${this.#file} is not well-formed XML at line ${this.#parser.line + skippedLines}: ${why}. ` +
      'Correct it, or get it again.';
    return new ContentError('xml-malformed', message, { file: this.#file });
  }
}
