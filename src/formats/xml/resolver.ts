// What a URI in a plain XML signature stands for (XML Signature, section 4.4.3). That is never
// anything on the network.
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

/** A path that is absolute, climbs with `..`, or holds a NUL. */
const LEAVES_FOLDER = /^[/\\]|(^|[/\\])\.\.([/\\]|$)|\0/;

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

  /**
   * `given` has the user's local files by URI. With `beside`, the path of a detached signature,
   * relative URIs may also name files in or under its folder.
   */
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

  /** `from` is the document that holds the reference. */
  resolve(uri: string | undefined, from: Parsed): Nodes | Outside {
    const { document, ids } = from;
    if (uri === undefined) throw this.#badReference('with no URI');
    if (uri === '') return { document, ids, root: document, comments: false };
    if (uri.startsWith('#')) return this.#fragment(from, uri.slice(1));
    const exact = this.#given.get(uri);
    if (exact !== undefined) return { path: exact };

    const hashSign = uri.indexOf('#');
    if (hashSign < 0) return { path: this.#pathOf(uri) };
    const holder = this.parse(this.#pathOf(uri.slice(0, hashSign)));
    return this.#fragment(holder, uri.slice(hashSign + 1));
  }

  /** Parses a local file, once however often it is asked for. */
  parse(path: string): Parsed {
    const known = this.#documents.get(path);
    if (known) return known;
    const parsed = parseWithIds(readSmallFile(path, this.#limits), path, this.#limits);
    this.#documents.set(path, parsed);
    return parsed;
  }

  #badReference(why: string): ContentError {
    const message = `${this.#file} has a Reference ${why}. Have it signed again.`;
    return new ContentError('bad-reference', message, { file: this.#file });
  }

  /** By section 4.4.3.3, a bare name drops comments, and an XPointer keeps them. */
  #fragment({ document, ids }: Parsed, encoded: string): Nodes {
    const fragment = decodeOnce(encoded);
    if (fragment === 'xpointer(/)') return { document, ids, root: document, comments: true };
    const pointer = XPOINTER_ID.exec(fragment);
    if (!pointer && fragment.includes('(')) {
      const accepted = 'only xpointer(/) and xpointer(id(…)) are accepted';
      throw this.#badReference(`with the XPointer ${fragment}, where ${accepted}`);
    }
    const root = ids.find(pointer?.[1] ?? pointer?.[2] ?? fragment);
    if (!root) throw this.#badReference(`to #${fragment}, but no element has that Id`);
    return { document, ids, root, comments: pointer !== null };
  }

  #pathOf(uri: string): string {
    const path = this.#given.get(uri) ?? this.#beside(uri);
    if (path === undefined) throw unresolved(this.#file, uri);
    return path;
  }

  #beside(uri: string): string | undefined {
    const name = decodeOnce(uri);
    if (this.#folder === undefined || hasScheme(uri) || LEAVES_FOLDER.test(name)) return undefined;
    try {
      const path = realpathSync(join(this.#folder, name));
      return within(this.#folder, path) !== undefined && isFile(path) ? path : undefined;
    } catch {
      return undefined;
    }
  }
}
