// Where each package is written.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve, sep } from 'node:path';
import { InputFile } from '../../archive/files/input-file.ts';
import { kindOf, PACKAGE_EXTENSIONS } from '../../archive/files/sniff.ts';
import { usage } from '../../core/errors.ts';
import { DETACHED_SUFFIX, isFile, isFolder } from '../../core/paths.ts';
import { option } from '../../core/spelling.ts';
import { refusePublishFolder } from '../../formats/clickonce/signs.ts';
import type { Format } from '../../formats/format.ts';
import { type Opened, openForWriting, type OpenOptions } from '../../formats/open.ts';
import { isGlob } from '../inputs/syntax.ts';
import type { Inputs } from '../options/options.ts';
import { many } from '../options/validate.ts';
import type { Claims } from './companions.ts';

/** The extension of a folder's package is not known until it is opened, so checks guess it. */
const LIKELY_EXTENSION = '.wgt';

function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}

function isPackage(path: string): boolean {
  if (PACKAGE_EXTENSIONS.includes(extensionOf(path)) || !statSync(path).isFile()) return true;
  using file = new InputFile(path);
  return kindOf(file) === 'zip';
}

/** An earlier package in the folder may be overwritten, but not a file that would be packed. */
function isPackedFrom(input: string, target: string): boolean {
  if (!isFolder(input)) return false;
  return realpathSync(target).startsWith(realpathSync(input) + sep) && !isPackage(target);
}

function wouldOverwrite(target: string, what: string): Error {
  return usage(
    `${option('output')} would overwrite ${target}, which is ${what}. Name another file.`,
  );
}

/** A glob that happens to match one file must not make `signed/v1.2` that file's name. */
export function globMeansFolder(inputs: Inputs, output: string): boolean {
  const extension = extensionOf(output);
  const ofFiles = [...PACKAGE_EXTENSIONS, '.xml', ...many(inputs).map(extensionOf)];
  const namesFile = extension !== '' && ofFiles.includes(extension);
  return many(inputs).some(isGlob) && !namesFile;
}

function meansFolder(inputs: Inputs, paths: readonly string[], output: string): boolean {
  if (paths.length > 1 || /[/\\]$/.test(output) || isFolder(output)) return true;
  return globMeansFolder(inputs, output);
}

export class Outputs {
  /** What packages of several files have written, so that none overwrites another's. */
  readonly claims: Claims = new Map();
  readonly #output: string | undefined;
  readonly #intoFolder: boolean;
  readonly #suffix: string;

  /** `paths` are all the inputs, before sharding, so that every shard reads `output` alike. */
  constructor(
    inputs: Inputs,
    paths: readonly string[],
    output: string | undefined,
    detached = false,
  ) {
    const folder = paths.find(isFolder);
    if (output === undefined && folder !== undefined && !detached) {
      refusePublishFolder(folder, readdirSync(folder));
      throw usage(`${folder} is a folder, so name the package to write with ${option('output')}.`);
    }
    if (output === '' || output === '-') {
      throw usage(
        `${option('output')} must name a file or a folder: a package cannot be written to a pipe.`,
      );
    }
    this.#output = output;
    this.#suffix = detached ? DETACHED_SUFFIX : '';
    this.#intoFolder = output !== undefined && meansFolder(inputs, paths, output);
    this.#checkDistinct(paths);
  }

  /** Refuses an output that would destroy a key, a certificate, or a file that is being packed. */
  protect(paths: readonly string[], material: readonly unknown[]): void {
    const precious = material
      .flat()
      .filter((item) => typeof item === 'string')
      .filter((path) => existsSync(path))
      .map((path) => realpathSync(path));
    for (const input of paths) {
      const target = this.pathFor(input);
      if (!isFile(target)) continue;
      if (isPackedFrom(input, target)) throw wouldOverwrite(target, 'one of the files to pack');
      if (precious.includes(realpathSync(target))) {
        throw wouldOverwrite(target, 'a key or certificate');
      }
    }
  }

  #checkDistinct(paths: readonly string[]): void {
    const owners = new Map(paths.map((path) => [resolve(path), path]));
    for (const path of paths) {
      const target = this.pathFor(path);
      const owner = owners.get(resolve(target)) ?? path;
      if (owner !== path) {
        throw usage(
          `${path} would be written to ${target}, and so overwrite ${owner} or its result. ` +
            'Rename one, or run them apart.',
        );
      }
      owners.set(resolve(target), path);
    }
  }

  /** `extension` is used only when a folder is packed into a folder of outputs. */
  pathFor(input: string, extension = LIKELY_EXTENSION): string {
    if (this.#output === undefined) return input + this.#suffix;
    if (!this.#intoFolder) return this.#output;
    const ending = isFolder(input) ? extension : this.#suffix;
    return join(this.#output, basename(resolve(input)) + ending);
  }

  /** Opens an input that is to be written again. A folder is packed without its earlier outputs. */
  open(input: string, options: OpenOptions): Promise<Opened> {
    const extensions = this.#intoFolder ? PACKAGE_EXTENSIONS : [''];
    const outputs = extensions.map((extension) => this.pathFor(input, extension));
    return openForWriting(input, { ...options, outputs });
  }

  /** Where an input that has been opened is written. */
  targetOf(input: string, { extension, converts }: Format): string {
    const path = this.pathFor(input, extension);
    if (this.#suffix && resolve(path) === resolve(input)) {
      throw usage(
        'A detached signature cannot replace the file that it signs. ' +
          `Choose another ${option('output')}.`,
      );
    }
    if (!converts || !this.#intoFolder || isFolder(input)) return path;
    return join(dirname(path), basename(path, extname(path)) + extension);
  }
}
