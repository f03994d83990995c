// Has the user's own tool sign the files inside a package, before our digests are taken. The tool
// works on copies, so the input stays whole whatever it does.
import { statSync } from 'node:fs';
import { fingerprintOf } from '../../archive/files/input-file.ts';
import { PacksealError, usage, warning } from '../../core/errors.ts';
import { isFile } from '../../core/paths.ts';
import type { PackageReport } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { alreadySigned, integrityJob } from '../../formats/format.ts';
import { type ChangedFile, refreshVsixRecords } from '../../formats/opc/vsix-records.ts';
import { openForWriting } from '../../formats/open.ts';
import type { Contents, Opened, OpenOptions } from '../../formats/opened.ts';
import type { Settings } from '../options/check.ts';
import { authenticodeOf, isSignedCopyOf } from './authenticode.ts';
import { chooseFiles, type InnerFile } from './choose.ts';
import { Command } from './command.ts';
import { Tool } from './tool.ts';
import { Workbench } from './workbench.ts';

const DEFAULT_SECONDS = 300;

/** A token signs one thing at a time, and timestamp servers limit the rate. */
const DEFAULT_JOBS = 1;

/** A file that has been copied out of the package. */
interface Copy extends InnerFile {
  path: string;
}

/** What the tool made of a file. */
interface Result extends ChangedFile {
  name: string;
  path: string;
}

export class InnerFiles {
  readonly #patterns: readonly string[];
  readonly #replace: boolean;
  readonly #tool: Tool;

  private constructor(settings: Settings<'sign'>, command: Command) {
    this.#patterns = settings.inner;
    this.#replace = settings.replace;
    this.#tool = new Tool(command, {
      seconds: Number(settings.innerTimeout ?? DEFAULT_SECONDS),
      jobs: Number(settings.innerJobs ?? DEFAULT_JOBS),
      secrets: [
        settings.pin,
        settings.keyPassword,
        settings.distributorPin,
        settings.distributorKeyPassword,
      ],
    });
  }

  /** Throws for wrong usage. */
  static of(settings: Settings<'sign'>): InnerFiles {
    const { inner, innerCommand } = settings;
    if (inner.length > 0 && innerCommand !== undefined) {
      return new InnerFiles(settings, new Command(innerCommand));
    }
    throw usage(
      `${option('inner')} names the files and ${option('inner-command')} the tool that signs ` +
        'them. Give both, or neither.',
    );
  }

  /**
   * Resolves to the package with the chosen files signed, and lists those in the report. Dispose of
   * the result when it has been written.
   */
  async sign(report: PackageReport, opened: Opened): Promise<Opened> {
    const contents = contentsOf(opened, report.path);
    const bench = new Workbench(this.#tool.command.feedsShell);
    try {
      const copies = this.#copyOut(contents, bench);
      const unsigned = new Set(copies.filter(isUnsigned));
      if (unsigned.size > 0 && !this.#replace) await refuseIfSigned(opened);

      const results = await this.#signEach([...unsigned], bench, report);
      report.inner = copies.map((copy) => {
        return { file: copy.name, status: unsigned.has(copy) ? 'signed' : 'already-signed' };
      });
      const changed = await contents.replacing(replacementsFor(results, contents, bench));
      return withCleanUp(changed, bench);
    } catch (error) {
      bench[Symbol.dispose]();
      throw error;
    }
  }

  /**
   * What `sign` would give, made without the tool from the signed files in an earlier output.
   * Undefined if that does not have them all. It takes `opened` over, either way.
   */
  async rehearse(
    opened: Opened,
    output: string,
    options: OpenOptions,
  ): Promise<Opened | undefined> {
    const contents = contentsOf(opened, output);
    const bench = new Workbench(false);
    let rehearsed: Opened | undefined;
    try {
      using earlier = await openForWriting(output, options);
      const unsigned = this.#copyOut(contents, bench).filter(isUnsigned);
      const results = unsigned.flatMap((copy) => signedEarlier(copy, earlier, bench) ?? []);
      if (results.length < unsigned.length) return undefined;
      const changed = await contents.replacing(replacementsFor(results, contents, bench));
      rehearsed = withCleanUp(changed, bench);
      return rehearsed;
    } finally {
      if (!rehearsed) withCleanUp(opened, bench)[Symbol.dispose]();
    }
  }

  #copyOut(contents: Contents, bench: Workbench): Copy[] {
    return chooseFiles(contents, this.#patterns).map((file) => copyOf(file, contents, bench));
  }

  /** After a failure no more runs start, and those under way end before it is thrown. */
  async #signEach(copies: Copy[], bench: Workbench, report: PackageReport): Promise<Result[]> {
    const results: Result[] = [];
    const failures: unknown[] = [];
    const signInTurn = (copy: Copy): Promise<void> =>
      this.#tool.inTurn(async () => {
        if (failures.length > 0) return;
        try {
          results.push(await this.#signOne(copy, bench, report));
        } catch (error) {
          failures.push(error);
        }
      });
    await Promise.all(copies.map(signInTurn));
    if (failures.length > 0) throw failures[0];
    return results;
  }

  async #signOne(copy: Copy, bench: Workbench, report: PackageReport): Promise<Result> {
    const { name, plainName, path: file } = copy;
    const { program, writesCopy } = this.#tool.command;
    const before = fingerprintOf(file);
    const wasExecutable = authenticodeOf(file).isExecutable;
    const output = writesCopy ? bench.placeFor(plainName) : file;
    const said = await this.#tool.run(name, { file, output });

    const noOutput = (what: string): PacksealError => {
      const message =
        `${program} ${what}. It must change {file} itself, or write the signed copy to {output}: ` +
        `check ${option('inner-command')}.${said}`;
      return new PacksealError('inner-no-output', message, { file: name });
    };
    if (!isFile(output)) throw noOutput(`wrote no signed ${name}`);
    if (statSync(output).size === 0 && before.size > 0) throw noOutput(`left ${name} empty`);

    // The tool may be of any kind, but an executable that it has not even touched is a mistake.
    const after = fingerprintOf(output);
    const isUnchanged = after.sha256 === before.sha256;
    const { isExecutable, isSigned } = authenticodeOf(output);
    if (wasExecutable && !isExecutable) throw noOutput(`put something else in place of ${name}`);
    if (isExecutable && isUnchanged) throw noOutput(`left ${name} as it was`);
    if (isUnchanged || (isExecutable && !isSigned)) {
      const message =
        `${program} ran without an error, but ${name} shows no new signature. ` +
        `Check ${option('inner-command')}.${said}`;
      report.problems.push(warning('inner-not-signed', message, name));
    }
    return { name, path: output, ...after, sizeBefore: before.size };
  }
}

function copyOf(file: InnerFile, { archive }: Contents, bench: Workbench): Copy {
  return { ...file, path: bench.save(file.plainName, (sink) => archive.stream(file.name, sink)) };
}

function isUnsigned({ path }: Copy): boolean {
  return !authenticodeOf(path).isSigned;
}

/** The file of the same name in an earlier output, if that is this very one with a signature. */
function signedEarlier(copy: Copy, { contents }: Opened, bench: Workbench): Result | undefined {
  if (!contents?.archive.names.includes(copy.name)) return undefined;
  const { name, path } = copyOf(copy, contents, bench);
  if (!isSignedCopyOf(path, copy.path)) return undefined;
  return { name, path, ...fingerprintOf(path), sizeBefore: statSync(copy.path).size };
}

function contentsOf({ contents }: Opened, path: string): Contents {
  if (contents) return contents;
  throw usage(
    `${path} is signed as one file, so ${option('inner')} has nothing to look into. ` +
      'Drop it, or sign this input apart.',
  );
}

/**
 * Changing a file breaks every signature of the package, so this is known before a run is spent.
 */
async function refuseIfSigned({ format }: Opened): Promise<void> {
  const { signatures } = await format.examine(integrityJob(false));
  const files = signatures.map(({ check }) => check.file);
  if (files.length > 0) throw alreadySigned(files, '');
}

/** The signed files, and the package's own records of their hashes and sizes, by name. */
function replacementsFor(
  results: readonly Result[],
  { archive }: Contents,
  bench: Workbench,
): Map<string, string> {
  const paths = new Map(results.map(({ name, path }) => [name, path]));
  const changed = new Map(results.map((result) => [result.name, result]));
  for (const [name, content] of refreshVsixRecords(archive, changed)) {
    const path = bench.save(name, (sink) => sink(content));
    paths.set(name, path);
  }
  return paths;
}

function withCleanUp(opened: Opened, bench: Workbench): Opened {
  return {
    ...opened,
    [Symbol.dispose]: () => {
      opened[Symbol.dispose]();
      bench[Symbol.dispose]();
    },
  };
}
