import { PacksealError } from '../../core/errors.ts';

const PREFIX = String.raw`gcpkms:///?|//cloudkms\.googleapis\.com/`;
const PROJECT = String.raw`projects/(?<project>[a-z\d][\w.:-]*)`;
const KEY = String.raw`${PROJECT}/locations/[\w-]+/keyRings/[\w-]+/cryptoKeys/[\w-]+`;
const VERSION = String.raw`/(?:cryptoKeyVersions|versions)/(?<version>\d+)`;
const NAME = new RegExp(`^(?:${PREFIX})?(?<key>${KEY})(?:${VERSION})?$`);

/** The key version's resource name, and its project. */
export function parseName(text: string, label: string): { name: string; project: string } {
  const { key, project, version } = NAME.exec(text)?.groups ?? {};
  if (!key || !project) {
    throw new PacksealError(
      'key-name-invalid',
      `${label} is not a Google Cloud KMS key. ` +
        'Use gcpkms://projects/P/locations/L/keyRings/R/cryptoKeys/K/cryptoKeyVersions/N.',
    );
  }
  if (!version) {
    throw new PacksealError(
      'key-name-invalid',
      `${label} names no key version, and a certificate fits only one. Add /cryptoKeyVersions/N.`,
    );
  }
  return { name: `${key}/cryptoKeyVersions/${version}`, project };
}

/** A project has a name and a number, and the service may answer with the other. */
export function sameName(asked: string, answered: string): boolean {
  if (asked === answered) return true;
  const hasProjectNumber = (name: string): boolean => /^projects\/\d+\//.test(name);
  const withoutProject = (name: string): string => name.replace(/^projects\/[^/]+/, '');
  return (
    hasProjectNumber(asked) !== hasProjectNumber(answered) &&
    withoutProject(asked) === withoutProject(answered)
  );
}
