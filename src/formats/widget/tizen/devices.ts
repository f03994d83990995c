import type { Certificate } from '../../../pki/certificates/certificate.ts';

const DEVICE_URI = /^URN:tizen:deviceid=(.+)$/i;

/** The devices that a distributor's certificate is limited to. With none, it has no such limit. */
export function deviceIdsOf(certificate: Certificate): string[] {
  return certificate.uris.flatMap((uri) => DEVICE_URI.exec(uri)?.[1] ?? []);
}
