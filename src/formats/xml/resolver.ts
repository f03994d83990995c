// What a URI in a plain XML signature stands for (XML Signature, section 4.4.3). Never anything on the network.
import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputFile } from '../../archive/files/input-file.ts';
import { ContentError } from '../../core/errors.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import { isFile, within } from '../../core/paths.ts';
import { type Nodes, type Parsed, parseWithIds } from '../../xmldsig/transforms.ts';
import { decodeOnce, hasScheme } from '../file-references.ts';
import { unresolved } from '../outside.ts';

/** A local file, which need not be read unless a transform needs it. */
export interface Outside {
  path: string;
}

const XPOINTER_ID = /^xpointer\(id\((?:'([^']*)'|"([^"]*)")\)\)$/;

export function readSmallFile(path: string, limits: Limits): Buffer {
  using file = new InputFile(path);
  checkLimit(limits, 'xmlSize', file.size, `The size of ${path}`);
  return file.read();
}

export class Resolver {
  readonly #file: string;
  readonly #limits: Limits;
  readonly #given: ReadonlyMap<string, string>;
  readonly #folder: string | undefined;
  readonly #documents = new Map<string, Parsed>();

  /** With `beside`, the path of a detached signature, relative URIs may name files in or under its folder. */
  constructor(
    file: string,
    limits: Limits,
    given: ReadonlyMap<string, string>,
    beside: string | undefined,
  ) {
    this.#file = file;
    this.#limits = limits;
    this.#given = given;
    this.#folder = beside === undefined ? undefined : realpathSync(dirname(beside));
  }

  #bad(why: string): ContentError {
    return new ContentError(
      'bad-reference',
      `${this.#file} has a Reference ${why}. Have it signed again.`,
      {
        file: this.#file,
      },
    );
  }

  /** Section 4.4.3.3: a bare name drops comments, and an XPointer keeps them. */
  #fragment(parsed: Parsed, fragment: string): Nodes {
    if (fragment === 'xpointer(/)') return { ...parsed, root: parsed.document, comments: true };
    const [pointer, single, double] = XPOINTER_ID.exec(fragment) ?? [];
    if (!pointer && fragment.includes('('))
      throw this.#bad(
        `with the XPointer ${fragment}, where only xpointer(/) and xpointer(id(…)) are accepted`,
      );
    const root = parsed.ids.find(single ?? double ?? fragment);
    if (!root) throw this.#bad(`to #${fragment}, but no element has that Id`);
    return { ...parsed, root, comments: pointer !== undefined };
  }

  #beside(uri: string): string | undefined {
    const name = decodeOnce(uri);
    if (
      this.#folder === undefined ||
      hasScheme(uri) ||
      /^[/\\]|(^|[/\\])\.\.([/\\]|$)|\0/.test(name)
    )
      return undefined;
    try {
      const path = realpathSync(join(this.#folder, name));
      return within(this.#folder, path) !== undefined && isFile(path) ? path : undefined;
    } catch {
      return undefined;
    }
  }

  /** `from` is the document that holds the reference. */
  resolve(uri: string | undefined, { document, ids }: Parsed): Nodes | Outside {
    const from = { document, ids };
    if (uri === '') return { ...from, root: from.document, comments: false };
    if (uri === undefined) throw this.#bad('with no URI');
    const exact = this.#given.get(uri);
    if (exact !== undefined && !uri.startsWith('#')) return { path: exact };
    const [, place = '', fragment] = /^([^#]*)(?:#(.*))?$/s.exec(uri) ?? [];
    if (!place) return this.#fragment(from, decodeOnce(fragment ?? ''));
    const path = this.#given.get(place) ?? this.#beside(place);
    if (path === undefined) throw unresolved(this.#file, place);
    return fragment === undefined
      ? { path }
      : this.#fragment(this.parse(path), decodeOnce(fragment));
  }

  parse(path: string): Parsed {
    const parsed =
      this.#documents.get(path) ??
      parseWithIds(readSmallFile(path, this.#limits), path, this.#limits);
    this.#documents.set(path, parsed);
    return parsed;
  }
}
