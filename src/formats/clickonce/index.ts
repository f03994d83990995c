// ClickOnce and VSTO: a folder in which a deployment manifest holds the hash of an application
// manifest, which holds the hash of each file.
import { dirname, join, posix } from 'node:path';
import type { OutputFile } from '../../archive/files/output-file.ts';
import { attempt, usage } from '../../core/errors.ts';
import type { Problem, Role } from '../../core/report.ts';
import type { FileSource } from '../file-source.ts';
import type * as format from '../format.ts';
import type { Contents, Opened } from '../opened.ts';
import { examinePublication } from './examine.ts';
import { PublishFolder } from './folder.ts';
import { Publication } from './publication.ts';
import { checkWritable, noDistributor, signPublication, unsignPublication } from './rewrite.ts';

class ClickOnceFormat implements format.Format {
  readonly name = 'clickonce';
  readonly extension = '.application';
  readonly #open: () => Publication;

  /** `open` throws if the manifest is malformed, which is a verdict and so must not come sooner. */
  constructor(open: () => Publication) {
    this.#open = open;
  }

  examine(job: format.ExamineJob): Promise<format.Examination> {
    const problems: Problem[] = [];
    const publication = attempt(problems, this.#open);
    if (!publication) return Promise.resolve({ signatures: [], problems });
    return Promise.resolve(examinePublication(publication, job));
  }

  sign(job: format.SignJob): Promise<format.Signing> {
    return signPublication(this.#open(), job);
  }

  countersign(): never {
    throw noDistributor();
  }

  unsign(
    output: OutputFile,
    only: readonly string[] | undefined,
    companions: format.Companions,
  ): Promise<{ file: string; role: Role }[]> {
    const removed = unsignPublication(this.#open(), only, output, companions);
    return Promise.resolve(removed.map((file) => ({ file, role: 'author' })));
  }

  companionPaths(): string[] {
    const publication = this.#open();
    const { folder, given, application } = publication;
    const names = new Set([
      application.name,
      ...publication.listedFiles().keys(),
      ...publication.modules(),
      ...publication.bootstrappers(),
      publication.archivedCopy() ?? given.name,
    ]);
    names.delete(given.name);
    return [...names].map((name) => join(folder.path, name));
  }
}

/** The files that the user's own tool may sign: the listed ones, and the bootstrapper. */
function contentsOf(open: () => Publication, folder: PublishFolder): Omit<Contents, 'replacing'> {
  return {
    archive: {
      get names() {
        checkWritable(open());
        return [...new Set([...open().listedFiles().keys(), ...open().bootstrappers()])];
      },
      read: (name) => folder.read(name),
      stream: (name, sink) => {
        for (const chunk of folder.chunks(name)) sink(chunk);
      },
    },
    aliasesOf: (name) => {
      const installed = open().listedFiles().get(name);
      if (installed === undefined) return [];
      return [installed, posix.join(posix.dirname(open().application.name), installed)];
    },
  };
}

function openedIn(folder: PublishFolder, source: FileSource, resources: Disposable): Opened {
  let publication: Publication | undefined;
  const open = (): Publication => {
    return (publication ??= new Publication(folder, source.path, source.limits));
  };
  return {
    format: new ClickOnceFormat(open),
    warnings: [],
    faults: [],
    contents: {
      ...contentsOf(open, folder),
      replacing: (paths) => Promise.resolve(openedIn(folder.replacing(paths), source, resources)),
    },
    assertUnchanged: () => folder.assertUnchanged(),
    [Symbol.dispose]: () => resources[Symbol.dispose](),
  };
}

/** Opens a deployment or application manifest. Disposing of the result disposes of `resources`. */
export function openClickOnce(source: FileSource, resources: Disposable): Opened {
  if (source.path !== source.file.path) {
    throw usage(
      `${source.path} is a ClickOnce manifest, which is checked with the files around it. ` +
        'Name it in its publish folder, not through a pipe.',
    );
  }
  return openedIn(new PublishFolder(dirname(source.path), source.limits), source, resources);
}
