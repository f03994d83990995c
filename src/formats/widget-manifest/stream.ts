// Verifies a package of the Manifest scheme in one pass, as it arrives.
import { Digester } from '../../archive/digests/digester.ts';
import type { Pipe } from '../../archive/files/pipe.ts';
import { ZipStream } from '../../archive/zip/zip-stream.ts';
import { hasErrors, PacksealError } from '../../core/errors.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import { checkCoverage, type FileClaim, notCovered } from '../file-references.ts';
import type { Examinable, Examination, ExamineJob } from '../format.ts';
import { checkSignatureCount } from '../signature-file.ts';
import { AUTHOR_FILE, usesManifestScheme } from '../widget/names.ts';
import {
  type Claiming,
  isSignatureFile,
  ManifestReader,
  manifestSignatureFiles,
  misplaced,
} from './signatures.ts';

interface Front {
  files: Map<string, Buffer>;
  /** The first other file, whose content has not been read. */
  next: string | undefined;
}

async function readFront(zip: ZipStream, limits: Limits): Promise<Front> {
  const files = new Map<string, Buffer>();
  let [size, count] = [0, 0];
  let next = await zip.nextFile();
  for (; next !== undefined && isSignatureFile(next); next = await zip.nextFile()) {
    checkSignatureCount(++count, limits);
    const pieces: Buffer[] = [];
    await zip.content((chunk) => {
      checkLimit(limits, 'xmlSize', (size += chunk.length), 'The size of the signature files');
      pieces.push(Buffer.from(chunk));
    });
    files.set(next, Buffer.concat(pieces));
  }
  return { files, next };
}

/** Reads one file and holds it against the Manifest, which every signature shares. */
async function checkFile(
  zip: ZipStream,
  name: string,
  claims: readonly FileClaim[],
  signatures: readonly Claiming[],
): Promise<void> {
  const hashes = [...new Set(claims.map((claim) => claim.hash))];
  const digester = new Digester(hashes);
  await zip.content((chunk) => digester.update(chunk));
  const digests = digester.finish();
  for (const { check } of signatures)
    for (const claim of claims)
      check.compare(claim, digests[hashes.indexOf(claim.hash)] ?? '', name);
}

/** Stops at the first fault, which leaves an error in the result. Only the end of the input can leave none. */
async function examineStream(
  zip: ZipStream,
  front: Front,
  job: ExamineJob,
  limits: Limits,
): Promise<Examination> {
  const reader = new ManifestReader(job, limits);
  const signatures = manifestSignatureFiles([...front.files.keys()]).map((file) =>
    reader.examine(file, front.files.get(file) as Buffer),
  );
  const stop = (...problems: Problem[]): Examination => ({ signatures, problems });
  const failed = (): boolean => signatures.some(({ check }) => hasErrors(check.problems));
  const claimed = new Map<string, FileClaim[]>();
  for (const claim of signatures[0]?.claims ?? [])
    claimed.set(claim.name, [...(claimed.get(claim.name) ?? []), claim]);

  const names: string[] = [];
  for (let name = front.next; name !== undefined; name = await zip.nextFile()) {
    const [claims, fault] = [claimed.get(name), misplaced(name)];
    if (fault) return stop(fault);
    if (job.content && !claims && !failed())
      for (const { check } of signatures) check.problems.push(notCovered(name, check.file));
    if (job.content && failed()) return stop();
    await checkFile(zip, name, job.content ? (claims ?? []) : [], signatures);
    if (job.content && failed()) return stop();
    names.push(name);
  }
  const problems = await zip.finish();
  for (const examined of signatures) checkCoverage(examined, examined.claims, names, () => true);
  return { signatures, problems };
}

/** Undefined if the input does not start as this scheme demands. The pipe then still remembers all that was read. */
export async function openManifestStream(
  pipe: Pipe,
  limits: Limits,
): Promise<Examinable | undefined> {
  const zip = new ZipStream(pipe, limits);
  const front = await readFront(zip, limits).catch((error: unknown) => {
    if (error instanceof PacksealError && error.code !== 'read-failed') return undefined;
    throw error;
  });
  const seen = front && {
    has: (name: string) => front.files.has(name),
    read: (name: string) => front.files.get(name) as Buffer,
  };
  if (!seen || front.next === AUTHOR_FILE || !usesManifestScheme(seen)) {
    zip[Symbol.dispose]();
    return undefined;
  }
  pipe.forget();
  return {
    name: 'widget-manifest',
    examine: (job) => examineStream(zip, front, job, limits).finally(() => zip[Symbol.dispose]()),
  };
}
