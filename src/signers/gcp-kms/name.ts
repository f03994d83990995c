import { PacksealError, usage } from '../../core/errors.ts';

const NAME =
  /^(?:gcpkms:\/\/\/?|\/\/cloudkms\.googleapis\.com\/)?(?<key>projects\/(?<project>[a-z\d][\w.:-]*)\/locations\/[\w-]+\/keyRings\/[\w-]+\/cryptoKeys\/[\w-]+)(?:\/(?:cryptoKeyVersions|versions)\/(?<version>\d+))?$/;

/** The key version's resource name, and its project. */
export function parseName(text: string, label: string): { name: string; project: string } {
  const { key, project, version } = NAME.exec(text)?.groups ?? {};
  if (key && project && version) return { name: `${key}/cryptoKeyVersions/${version}`, project };
  throw new PacksealError(
    'key-name-invalid',
    key
      ? `${label} names no key version, and a certificate fits only one. Add /cryptoKeyVersions/N.`
      : `${label} is not a Google Cloud KMS key. Use gcpkms://projects/P/locations/L/keyRings/R/cryptoKeys/K/cryptoKeyVersions/N.`,
  );
}

/** A project has a name and a number, and the service may answer with the other. */
export function sameName(asked: string, answered: string): boolean {
  const [a = '', b = ''] = [asked, answered].map((name) => name.split('/')[1]);
  return (
    asked === answered ||
    (/^\d+$/.test(a) !== /^\d+$/.test(b) &&
      asked === answered.replace(`projects/${b}/`, `projects/${a}/`))
  );
}

/** `PACKSEAL_GCP_KMS_ENDPOINT`, as the SDK takes it. */
export function endpointOptions(): { apiEndpoint?: string; port?: number; protocol?: string } {
  const setting = process.env.PACKSEAL_GCP_KMS_ENDPOINT;
  if (!setting) return {};
  const url = URL.canParse(setting) ? new URL(setting) : undefined;
  const isPlain =
    url?.protocol === 'http:' && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname);
  if (!url || !(isPlain || url.protocol === 'https:') || url.href !== `${url.origin}/`) {
    throw usage(
      'PACKSEAL_GCP_KMS_ENDPOINT must be https://HOST[:PORT], with no path. Plain http:// would expose the access token, so it is for loopback only.',
    );
  }
  return {
    apiEndpoint: url.hostname,
    port: Number(url.port || (isPlain ? 80 : 443)),
    protocol: url.protocol.slice(0, -1),
  };
}
