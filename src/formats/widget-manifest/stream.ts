// Verifies a package of the Manifest scheme in one pass, as it arrives.
import { Digester } from '../../archive/digests/digester.ts';
import type { Pipe } from '../../archive/files/pipe.ts';
import { ZipStream } from '../../archive/zip/zip-stream.ts';
import { hasErrors, PacksealError } from '../../core/errors.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import { checkCoverage, type Claiming, type FileClaim, notCovered } from '../file-references.ts';
import type { Examinable, Examination, ExamineJob } from '../format.ts';
import { checkSignatureCount } from '../signature-file.ts';
import { AUTHOR_FILE, usesManifestScheme } from '../widget/names.ts';
import {
  isSignatureFile,
  ManifestReader,
  manifestSignatureFiles,
  misplaced,
} from './signatures.ts';

/** The signature files with which a package starts. */
class Front {
  readonly #files = new Map<string, Buffer>();
  /** The first other file, whose content has not been read. */
  next: string | undefined;

  static async read(zip: ZipStream, limits: Limits): Promise<Front> {
    const front = new Front();
    let count = 0;
    let size = 0;
    let name = await zip.nextFile();
    while (name !== undefined && isSignatureFile(name)) {
      count++;
      checkSignatureCount(count, limits);
      const pieces: Buffer[] = [];
      await zip.content((chunk) => {
        size += chunk.length;
        checkLimit(limits, 'xmlSize', size, 'The size of the signature files');
        pieces.push(Buffer.from(chunk));
      });
      front.#files.set(name, Buffer.concat(pieces));
      name = await zip.nextFile();
    }
    front.next = name;
    return front;
  }

  get names(): string[] {
    return [...this.#files.keys()];
  }

  has(name: string): boolean {
    return this.#files.has(name);
  }

  read(name: string): Buffer {
    return this.#files.get(name) ?? Buffer.alloc(0);
  }
}

function claimsByName(claims: readonly FileClaim[]): Map<string, FileClaim[]> {
  const byName = new Map<string, FileClaim[]>();
  for (const claim of claims) {
    const earlier = byName.get(claim.name);
    if (earlier) earlier.push(claim);
    else byName.set(claim.name, [claim]);
  }
  return byName;
}

function anyFailed(signatures: readonly Claiming[]): boolean {
  return signatures.some(({ check }) => hasErrors(check.problems));
}

/**
 * Holds the stream's current file against its claims in the Manifest, which every signature
 * shares. The file is read only if all is well so far, and the result says whether it still is.
 */
async function checkFile(
  zip: ZipStream,
  name: string,
  claims: readonly FileClaim[] | undefined,
  signatures: readonly Claiming[],
): Promise<boolean> {
  if (anyFailed(signatures)) return false;
  if (!claims) {
    for (const { check } of signatures) check.problems.push(notCovered(name, check.file));
    return false;
  }
  const hashes = [...new Set(claims.map((claim) => claim.hash))];
  const digester = new Digester(hashes);
  await zip.content((chunk) => digester.update(chunk));
  const digests = digester.finish();
  for (const claim of claims) {
    const digest = digests[hashes.indexOf(claim.hash)] ?? '';
    for (const { check } of signatures) check.compare(claim, digest, name);
  }
  return !anyFailed(signatures);
}

/** Stops at the first fault. A result with no error means that the whole input was read. */
async function examineStream(
  zip: ZipStream,
  front: Front,
  job: ExamineJob,
  limits: Limits,
): Promise<Examination> {
  const reader = new ManifestReader(job, limits);
  const files = manifestSignatureFiles(front.names);
  const signatures = files.map((file) => reader.examine(file, front.read(file)));
  const claims = claimsByName(signatures[0]?.claims ?? []);

  const names: string[] = [];
  for (let name = front.next; name !== undefined; name = await zip.nextFile()) {
    const fault = misplaced(name);
    if (fault) return { signatures, problems: [fault] };
    if (job.content) {
      const isSound = await checkFile(zip, name, claims.get(name), signatures);
      if (!isSound) return { signatures, problems: [] };
    } else {
      await zip.content(() => undefined);
    }
    names.push(name);
  }
  const problems = await zip.finish();
  for (const examined of signatures) checkCoverage(examined, names, () => true);
  return { signatures, problems };
}

/** Undefined if the input does not start with signatures of this scheme, or is no sound ZIP. */
async function readManifestFront(zip: ZipStream, limits: Limits): Promise<Front | undefined> {
  try {
    const front = await Front.read(zip, limits);
    return front.next !== AUTHOR_FILE && usesManifestScheme(front) ? front : undefined;
  } catch (error) {
    if (error instanceof PacksealError && error.code !== 'read-failed') return undefined;
    throw error;
  }
}

/**
 * Undefined if the input does not start as this scheme demands. The pipe then still remembers all
 * that was read, so that the input can be opened in another way.
 */
export async function openManifestStream(
  pipe: Pipe,
  limits: Limits,
): Promise<Examinable | undefined> {
  const zip = new ZipStream(pipe, limits);
  const front = await readManifestFront(zip, limits);
  if (!front) {
    zip[Symbol.dispose]();
    return undefined;
  }
  pipe.forget();
  return {
    name: 'widget-manifest',
    examine: (job) => examineStream(zip, front, job, limits).finally(() => zip[Symbol.dispose]()),
  };
}
