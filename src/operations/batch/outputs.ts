// Where each package is written.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, extname, join, resolve, sep } from 'node:path';
import { InputFile } from '../../archive/files/input-file.ts';
import { OutputFile } from '../../archive/files/output-file.ts';
import { kindOf, PACKAGE_EXTENSIONS } from '../../archive/files/sniff.ts';
import { usage } from '../../core/errors.ts';
import { isFolder } from '../../core/paths.ts';
import type { PackageReport } from '../../core/report.ts';
import { DETACHED_SUFFIX } from '../../formats/format.ts';
import { type Opened, openInput, type OpenOptions } from '../../formats/open.ts';
import { isGlob } from '../inputs/inputs.ts';
import type { Inputs } from '../options/options.ts';
import { many } from '../options/validate.ts';

function isPackage(path: string): boolean {
  if (PACKAGE_EXTENSIONS.includes(extname(path).toLowerCase()) || !statSync(path).isFile())
    return true;
  using file = new InputFile(path);
  return kindOf(file) === 'zip';
}

/** A glob that happens to match one file must not turn a folder such as `signed/v1.2` into that file's name. */
export function globMeansFolder(inputs: Inputs, output: string): boolean {
  const fileExtensions = [
    ...PACKAGE_EXTENSIONS,
    '.xml',
    ...many(inputs).map((input) => extname(input).toLowerCase()),
  ].filter(Boolean);
  return many(inputs).some(isGlob) && !fileExtensions.includes(extname(output).toLowerCase());
}

export class Outputs {
  readonly #output: string | undefined;
  readonly #intoFolder: boolean;
  readonly #suffix: string;

  /** `paths` are all the inputs, before sharding, so that every shard reads `--output` alike. */
  constructor(
    inputs: Inputs,
    paths: readonly string[],
    output: string | undefined,
    detached = false,
  ) {
    this.#output = output;
    this.#suffix = detached ? DETACHED_SUFFIX : '';
    const folder = paths.find(isFolder);
    if (output === undefined && folder !== undefined && !detached)
      throw usage(`${folder} is a folder, so name the package to write with --output.`);
    if (output === '' || output === '-')
      throw usage('--output must name a file or a folder: a package cannot be written to a pipe.');
    const plural = paths.length > 1 || (output !== undefined && globMeansFolder(inputs, output));
    this.#intoFolder =
      output !== undefined && (plural || /[/\\]$/.test(output) || isFolder(output));
    this.#checkDistinct(paths);
  }

  /** Refuses an output that would destroy a key, a certificate, or one of the files that are being packed. */
  protect(paths: readonly string[], material: readonly unknown[]): void {
    const precious = material
      .flat()
      .flatMap((item) =>
        typeof item === 'string' && existsSync(item) ? [realpathSync(item)] : [],
      );
    for (const input of paths) {
      const target = this.pathFor(input, '.wgt');
      if (!existsSync(target) || isFolder(target)) continue;
      const packed =
        isFolder(input) &&
        realpathSync(target).startsWith(realpathSync(input) + sep) &&
        !isPackage(target);
      if (packed || precious.includes(realpathSync(target))) {
        throw usage(
          `--output would overwrite ${target}, which is ${packed ? 'one of the files to pack' : 'a key or certificate'}. Name another file.`,
        );
      }
    }
  }

  #checkDistinct(paths: readonly string[]): void {
    const owners = new Map(paths.map((path) => [resolve(path), path]));
    for (const path of paths) {
      const target = this.pathFor(path, '.wgt');
      const owner = owners.get(resolve(target)) ?? path;
      if (owner !== path)
        throw usage(
          `${path} would be written to ${target}, and so overwrite ${owner} or its result. Rename one, or run them apart.`,
        );
      owners.set(resolve(target), path);
    }
  }

  /** `extension` is used only when a folder is packed into a folder of outputs. */
  pathFor(input: string, extension: string): string {
    if (this.#output === undefined) return input + this.#suffix;
    if (!this.#intoFolder) return this.#output;
    return join(
      this.#output,
      basename(resolve(input)) + (isFolder(input) ? extension : this.#suffix),
    );
  }

  /** Opens an input that is to be written again. A folder is packed without its leftovers and earlier outputs. */
  open(input: string, options: OpenOptions): Promise<Opened> {
    // The extension of a folder's package is not known until it is opened.
    const outputs = (this.#intoFolder ? PACKAGE_EXTENSIONS : ['']).map((extension) =>
      this.pathFor(input, extension),
    );
    return openInput(input, { ...options, detached: this.#suffix !== '', tidy: true, outputs });
  }

  /** Has `write` fill the output, and puts it in place if the input is still what was read. */
  async write<T>(
    report: PackageReport,
    opened: Opened,
    write: (output: OutputFile) => Promise<T>,
  ): Promise<T> {
    const path = this.pathFor(report.path, opened.format.extension);
    if (this.#suffix && resolve(path) === resolve(report.path))
      throw usage(
        'A detached signature cannot replace the file that it signs. Choose another --output.',
      );
    await using output = new OutputFile(path, resolve(path) === resolve(report.path));
    const result = await write(output);
    report.sha256 = await output.commit(() => {
      opened.assertUnchanged();
      // Windows does not replace a file that is open.
      opened[Symbol.dispose]();
    });
    report.output = path;
    return result;
  }
}
