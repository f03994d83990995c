// Where a key store's requests go. They carry credentials, so not every address will do.
import { usage } from '../../core/errors.ts';
import { proxyFor } from '../../network/connections.ts';
import { httpUrl, isLoopback } from '../../network/urls.ts';

/** The addresses at which a cloud's machine asks for its own credentials. */
const METADATA_HOSTS = /^(169\.254\.\d+\.\d+|\[fd00:ec2::\w+\]|metadata\.google\.internal\.?)$/;

/** The usual proxy, except for what must not leave this machine in the clear. */
export function proxyForKeyStore(url: URL): URL | undefined {
  if (METADATA_HOSTS.test(url.hostname)) return undefined;
  const proxy = proxyFor(url);
  const isLocalAndPlain = url.protocol === 'http:' && isLoopback(url);
  return proxy && isLocalAndPlain && !isLoopback(proxy) ? undefined : proxy;
}

/** The URL that a variable puts in the place of a cloud's own host, if it is set. */
export function endpointFrom(variable: string): URL | undefined {
  const setting = process.env[variable];
  if (!setting) return undefined;
  const url = httpUrl(setting);
  const isBare = url?.href === `${url?.origin ?? ''}/`;
  if (url && isBare && (url.protocol === 'https:' || isLoopback(url))) return url;
  throw usage(
    `${variable} must be https://HOST[:PORT], with no path. ` +
      'Plain http:// would expose the access token, so it is for loopback only.',
  );
}
