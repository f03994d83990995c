// What a Tizen project's own files say about packing it.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Minimatch } from 'minimatch';
import { SaxesParser } from 'saxes';
import { parse as parseYaml } from 'yaml';
import { clauseOf, PacksealError, warning } from '../../core/errors.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { DiskFile } from '../files/disk-file.ts';

/** The project file of the `tz` tool and of the extensions for Visual Studio and VS Code. */
const YAML_FILE = 'tizen_web_project.yaml';
/** The project file of Tizen Studio's IDE. */
const IDE_FILE = '.tproject';

/** Takes a name, with a last slash for a folder. Gives the project file that excludes it. */
export type ProjectExclusions = (name: string) => string | undefined;

export function projectExclusions(root: string, limits: Limits): ProjectExclusions {
  const patterns = readProjectFile(root, YAML_FILE, limits, patternsOf) ?? [];
  const blacklist = readProjectFile(root, IDE_FILE, limits, blacklistOf) ?? new Set();
  return (name) => {
    if (patterns.some((matches) => matches(name))) return YAML_FILE;
    return blacklist.has(name.replace(/\/$/, '')) ? IDE_FILE : undefined;
  };
}

/** A file that cannot be read stops the packing, since what it excludes would be published. */
function readProjectFile<T>(
  root: string,
  name: string,
  limits: Limits,
  interpret: (text: string) => T,
): T | undefined {
  const path = join(root, name);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const file = DiskFile.at(path);
  checkLimit(limits, 'xmlSize', file.size, `The size of ${name}`, name);
  const text = decode(file.read()).replace(/\r\n?/g, '\n');
  if (text.trim() === '') return undefined;
  try {
    return interpret(text);
  } catch (error) {
    const cause = clauseOf(error).split('\n')[0]?.replace(/:$/, '') ?? '';
    const message =
      `${name} cannot be read, so what it excludes is not known: ${cause}. ` +
      'Repair the file, or remove it.';
    throw new PacksealError('bad-project-file', message, { file: name });
  }
}

/** UTF-8, or UTF-16 as PowerShell writes it. The decoder drops a byte-order mark. */
function decode(bytes: Buffer): string {
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder('utf-16be').decode(bytes);
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder('utf-16le').decode(bytes);
  return new TextDecoder().decode(bytes);
}

type Matcher = (name: string) => boolean;

/** The list `files` is no list of all that is packed: `tz` packs files that it does not name. */
function patternsOf(text: string): Matcher[] {
  // With this schema every value is text, as a pattern such as `1.0` must be.
  const options = { schema: 'failsafe', uniqueKeys: false, logLevel: 'error' } as const;
  const project = parseYaml(text, options) as { excludes?: unknown } | null;
  const listed: unknown[] = [project?.excludes ?? []].flat();
  if (!listed.every((item) => typeof item === 'string')) {
    throw new Error('`excludes` is not a list of patterns');
  }
  return listed.filter((pattern) => pattern !== '').flatMap(readingsOf);
}

/** `tz` reads a pattern as a regular expression, and people write globs too, so both count. */
function readingsOf(pattern: string): Matcher[] {
  const relative = pattern.replace(/^\.?\//, '');
  const glob = new Minimatch(relative, { dot: true, matchBase: true, nonegate: true });
  const asGlob: Matcher = (name) => glob.match(name.replace(/\/$/, ''));
  // As an expression, `.*` would be the whole app. It is meant as the glob for dotfiles.
  const expression = relative === '.*' ? undefined : expressionOf(relative);
  return expression ? [(name) => expression.test(name), asGlob] : [asGlob];
}

/** Repetition that can take a backtracking matcher all but forever. */
const RUNAWAY = /\)[*+{]|\\[1-9]|([*+{][^*+{]*){6}/;

/**
 * `tz` finds its expression anywhere in a path, so that its own `Test/*` also drops `SpeedTest.js`.
 * Here a match is of whole names, or of an extension if the pattern starts with a dot.
 */
function expressionOf(pattern: string): RegExp | undefined {
  const source = pattern.replace(/\/\*?$/, '/.*').replace(/^\.(?=\w)/, '\\.');
  const start = source.startsWith('\\.') ? '' : '(?:^|/)';
  let expression: RegExp;
  try {
    expression = new RegExp(`${start}(?:${source})(?:/|$)`);
  } catch {
    return undefined;
  }
  if (RUNAWAY.test(source)) throw new Error(`the pattern ${pattern} repeats too much`);
  return expression;
}

/** The paths that were unticked in the IDE's package settings. Windows writes backslashes. */
function blacklistOf(text: string): Set<string> {
  const paths = new Set<string>();
  const open: string[] = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    if (name === 'path' && open.at(-1) === 'blacklist' && attributes.value) {
      paths.add(attributes.value.replaceAll('\\', '/').replace(/^\/|\/$/g, ''));
    }
    open.push(name);
  });
  parser.on('closetag', () => open.pop());
  if (text.includes('<blacklist')) parser.write(text.trimStart()).close();
  return paths;
}

const BUILD_FOLDER = /(^|\/)(debug|release|build|dist|out|output)\//i;

/**
 * Warns of packages in subfolders that look like earlier builds of this one. They are still packed.
 * A hybrid app may carry a package of the other kind on purpose, unless that is in a build folder.
 */
export function stalePackageWarnings(names: readonly string[], unchosen: Matcher): Problem[] {
  const isWeb = names.includes('config.xml');
  if (!isWeb && !names.includes('tizen-manifest.xml')) return [];
  const ownKind = isWeb ? /\.wgt$/i : /\.tpk$/i;
  const stale = names
    .filter((name) => /\.(wgt|tpk)$/i.test(name) && unchosen(name))
    .filter((name) => ownKind.test(name) || BUILD_FOLDER.test(name));
  return stale.map((name) => {
    const message =
      `${name} looks like an earlier build, and was packed. Delete it, or add ` +
      `${option('exclude', name)}. If the app needs it, add ${option('exclude', `'!${name}'`)}.`;
    return warning('stale-package', message, name);
  });
}
