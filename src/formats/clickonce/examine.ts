// Checks the chain from the given manifest down to the last listed file.
import { attempt, failure } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { attribute } from '../../xml/tree.ts';
import { type Examination, type Examined, type ExamineJob, newExamined } from '../format.ts';
import { checkLetterCase, checkListedFile, unlistedFiles, warnOfUnlisted } from './check-files.ts';
import { checkSignatures } from './check-signatures.ts';
import { type Deployment, isSigned, type Manifest } from './manifest.ts';
import { modulesOf } from './modules.ts';
import type { Publication } from './publication.ts';

/** Each manifest is one signature in the report, and each must be trusted. */
function examineManifest(manifest: Manifest, { limits }: Publication, job: ExamineJob): Examined {
  const check = checkSignatures(manifest, job.certificates, limits);
  const properties: Record<string, string> = {
    manifest: manifest.deployment ? 'deployment' : 'application',
  };
  for (const name of ['name', 'version', 'publicKeyToken']) {
    properties[name] = attribute(manifest.identity, name) ?? '';
  }
  return { ...newExamined(check, 'author'), purpose: 'code-signing', essential: true, properties };
}

function examineApplication(publication: Publication, job: ExamineJob): Examined {
  const { application, folder } = publication;
  const examined = examineManifest(application, publication, job);
  const { check } = examined;
  const covered = new Set<string>();
  const changed = new Set<string>();
  for (const listing of application.listings) {
    check.attempt(() => {
      const name = publication.locateFile(listing);
      covered.add(name);
      check.problems.push(...checkLetterCase(listing, name));
      // A file may be listed many times, and one fault of it is enough.
      if (!changed.has(name) && !checkListedFile(listing, name, folder, check)) changed.add(name);
    });
  }
  for (const name of modulesOf(covered, folder)) covered.add(name);
  examined.covered = [...covered];

  const copy = check.attempt(() => publication.archivedCopy());
  const isTrueCopy = copy !== undefined && folder.read(copy).equals(publication.given.bytes);
  examined.uncovered = unlistedFiles(publication, isTrueCopy ? [...covered, copy] : [...covered]);
  check.problems.push(...warnOfUnlisted(examined.uncovered));
  return examined;
}

/** ClickOnce compares identities without regard to letter case. */
function checkIdentity({ identity }: Deployment, { given, application }: Publication): Problem[] {
  const differing = application.identity.attributes.find(
    ({ local, value }) => attribute(identity, local)?.toLowerCase() !== value.toLowerCase(),
  );
  if (!differing) return [];
  const message =
    `${given.name} expects another ${differing.local} than ${application.name} has. ` +
    'Sign the deployment manifest again.';
  return [failure('clickonce-identity-mismatch', message, given.name)];
}

function examineDeployment(
  deployment: Deployment,
  publication: Publication,
  job: ExamineJob,
): Examined {
  const examined = examineManifest(publication.given, publication, job);
  const { check } = examined;
  check.attempt(() => {
    const name = publication.locateApplication(deployment);
    examined.covered = [name];
    check.problems.push(...checkLetterCase(deployment.listing, name));
    checkListedFile(deployment.listing, name, publication.folder, check);
    check.problems.push(...checkIdentity(deployment, publication));
  });
  return examined;
}

function halfSigned(unsigned: Manifest, signed: Manifest): Problem {
  const message =
    `${signed.name} is signed, but ${unsigned.name} is not. ` +
    'Sign the deployment manifest, which signs both.';
  return failure('clickonce-half-signed', message, unsigned.name);
}

export function examinePublication(publication: Publication, job: ExamineJob): Examination {
  const { given } = publication;
  const signatures: Examined[] = [];
  const problems: Problem[] = [];
  if (given.deployment && isSigned(given)) {
    signatures.push(examineDeployment(given.deployment, publication, job));
  }

  // Why it cannot be read is noted with the deployment manifest's signature, if there is one.
  const application = attempt([], () => publication.application);
  if (!application) return { signatures, problems };
  if (isSigned(application)) signatures.push(examineApplication(publication, job));
  if (isSigned(given) && !isSigned(application)) problems.push(halfSigned(application, given));
  if (isSigned(application) && !isSigned(given)) problems.push(halfSigned(given, application));
  return { signatures, problems };
}
