// Signs or unsigns a publication from the inside out, and hands every file of it to the output.
import type { OutputFile } from '../../archive/files/output-file.ts';
import { SecretSearch } from '../../archive/secrets/secrets.ts';
import { hasErrors, PacksealError, usage, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import {
  alreadySigned,
  chooseSignatures,
  type Companions,
  type Signing,
  type SignJob,
  wouldBreak,
  type Written,
} from '../format.ts';
import { unlistedFiles, warnOfUnlisted } from './check-files.ts';
import { checkSignatures } from './check-signatures.ts';
import { pointingAt, withFreshHashes, withoutSignature } from './edit.ts';
import { isSigned, type Manifest, notAManifest } from './manifest.ts';
import type { Publication } from './publication.ts';
import { NO_TOKEN } from './vocabulary.ts';
import { type Publisher, publisherOf, type SignedManifest, signManifest } from './write.ts';

export function noDistributor(): PacksealError {
  return new PacksealError(
    'cannot-countersign',
    'ClickOnce has one publisher and no distributor. Sign it with one key.',
  );
}

/** Refuses a publication that writing would leave broken. */
export function checkWritable(publication: Publication): void {
  const { given } = publication;
  if (publication.isArchivedCopy) {
    throw usage(
      `This ${given.name} is the copy in a version's folder. Name the one at the top of the ` +
        'publish folder: its copy is written with it.',
    );
  }
  const { application } = publication;
  const listed = publication.listedFiles();
  const ownManifest = [given, application].find(({ name }) => listed.has(name));
  if (ownManifest) {
    throw notAManifest(application.name, `it lists ${ownManifest.name}, whose hash depends on it`);
  }
}

/** The given manifest first. */
function manifestsOf({ given, application }: Publication): Manifest[] {
  return given === application ? [given] : [given, application];
}

/**
 * The new content of the given manifest, and of the application manifest, which may be the same.
 */
interface Result {
  given: Manifest;
  application: Manifest;
}

function emit(
  publication: Publication,
  result: Result,
  output: OutputFile,
  companions: Companions,
): void {
  const { folder, given, application } = publication;
  const files = new Set([
    ...publication.listedFiles().keys(),
    ...publication.modules(),
    ...publication.bootstrappers(),
  ]);
  for (const name of files) {
    if (folder.isReplaced(name)) companions.write(name, folder.chunks(name));
    else companions.keep(name, folder.chunks(name));
  }
  output.append(result.given.bytes);
  if (given === application) return;

  const content = [result.application.bytes];
  if (result.application === application) companions.keep(application.name, content);
  else companions.write(application.name, content);
  const copy = publication.archivedCopy();
  if (copy !== undefined && !files.has(copy)) companions.write(copy, [result.given.bytes]);
}

function warnOfSiblings(publication: Publication, result: Result): Problem[] {
  const { application } = publication;
  if (result.application.bytes.equals(application.bytes)) return [];
  const siblings = publication.siblings();
  if (siblings.length === 0) return [];
  const message =
    `${application.name} changes, and ${listSome(siblings)} also holds its hash. ` +
    'Sign that deployment manifest next.';
  return [warning('clickonce-shared-manifest', message, application.name)];
}

function warnOfStrays(publication: Publication): Problem[] {
  const known = [
    ...publication.listedFiles().keys(),
    ...publication.modules(),
    publication.archivedCopy() ?? '',
  ];
  return warnOfUnlisted(unlistedFiles(publication, known));
}

function warnOfSecrets(publication: Publication): Problem[] {
  const { folder } = publication;
  return [...publication.listedFiles()].flatMap(([name, installed]) => {
    const search = new SecretSearch(installed, folder.measure(name, 'sha256').size);
    for (const chunk of folder.chunks(name)) search.update(chunk);
    if (!search.found) return [];
    const message =
      `${name} holds ${search.found}, which anyone who installs the application can take. ` +
      'Publish without it, and replace it if it was published before.';
    return [warning('secret-in-package', message, name)];
  });
}

/**
 * Several deployment manifests may share an application manifest. If this publisher has signed it
 * as it is, it stays, or signing each of them would break the others.
 */
function staysSigned(publication: Publication, fresh: Manifest, publisher: Publisher): boolean {
  const { application, limits } = publication;
  if (!isSigned(application) || !fresh.bytes.equals(application.bytes)) return false;
  if (publication.siblings().length === 0) return false;
  const { problems, signers, timestamps } = checkSignatures(application, [], limits);
  const lacksTimestamp = publisher.signatory.timestamp !== undefined && timestamps.length === 0;
  const isOwn = signers[0]?.fingerprint === publisher.certificate.fingerprint;
  return isOwn && !lacksTimestamp && !hasErrors(problems);
}

function writtenOf({ manifest, writer }: SignedManifest): Written {
  const count = manifest.listings.length;
  return { file: manifest.name, role: 'author', writer, count, problems: [] };
}

export async function signPublication(publication: Publication, job: SignJob): Promise<Signing> {
  if (job.distributor) throw noDistributor();
  checkWritable(publication);
  const { folder, given, application, limits } = publication;
  const publisher = publisherOf(job.author);
  const fresh = withFreshHashes(
    application,
    (listing) => folder.measure(publication.locateFile(listing), 'sha256'),
    limits,
  );
  const keepsApplication = staysSigned(publication, fresh, publisher);
  const toSign = keepsApplication ? [given] : manifestsOf(publication);
  const dropped = toSign.filter(isSigned).map(({ name }) => name);
  if (dropped.length > 0 && !job.replace) throw alreadySigned(dropped, '');

  const signed: SignedManifest[] = [];
  const sign = async (manifest: Manifest): Promise<Manifest> => {
    const result = await signManifest(manifest, publisher, limits);
    signed.unshift(result);
    return result.manifest;
  };
  const inner = keepsApplication ? application : await sign(fresh);
  // The deployment manifest lists the new one, which a verifier counts with the other files.
  if (given.deployment) folder.count(inner.bytes.length);
  const outer = given.deployment ? await sign(pointingAt(given, inner, limits)) : inner;

  const result = { given: outer, application: inner };
  const problems = [
    ...warnOfSiblings(publication, result),
    ...warnOfStrays(publication),
    ...warnOfSecrets(publication),
  ];
  emit(publication, result, job.output, job.companions);
  return { written: signed.map(writtenOf), dropped, problems };
}

/** Returns the names of the manifests that lost their signatures. */
export function unsignPublication(
  publication: Publication,
  only: readonly string[] | undefined,
  output: OutputFile,
  companions: Companions,
): string[] {
  checkWritable(publication);
  const { given, application, limits } = publication;
  const present = manifestsOf(publication).filter(isSigned);
  const removed = chooseSignatures(
    present.map(({ name }) => name),
    only,
  );
  if (removed.includes(application.name) && isSigned(given) && !removed.includes(given.name)) {
    throw wouldBreak(application.name, [given.name]);
  }

  const unsign = (manifest: Manifest): Manifest =>
    removed.includes(manifest.name) ? withoutSignature(manifest, NO_TOKEN, limits) : manifest;
  const inner = unsign(application);
  let outer = unsign(given);
  if (given.deployment && inner !== application) outer = pointingAt(outer, inner, limits);
  emit(publication, { given: outer, application: inner }, output, companions);
  return removed;
}
