// Has a key sign a certificate request, or a certificate of its own.
import { PacksealError, usage } from '../../core/errors.ts';
import { checkKeyStrength } from '../../pki/signing/preflight.ts';
import type { RequestOptions } from '../../pki/signing/request.ts';
import { type IdentityOptions, OpenKey } from '../../signers/open.ts';
import type { Settings } from '../options/check.ts';
import { mainKey } from './key-sources.ts';

/** Refuses a key under whose new certificate no package could be signed. */
function checkCertifiable(key: OpenKey, { label, allowLegacy }: IdentityOptions): void {
  if (key.shortLived) {
    throw usage(
      `${label} is replaced every few days by its service, which also issues its certificates. ` +
        'Sign with it as it is, or use another key.',
    );
  }
  const [fault] = checkKeyStrength(key.publicKey, label, allowLegacy);
  if (fault) throw new PacksealError(fault.code, fault.message);
}

/** Opens the key, and resolves to what `create` makes with it. */
export async function signRequest(
  settings: Settings<'key csr' | 'key self-sign'>,
  create: (request: RequestOptions) => Promise<string>,
): Promise<string> {
  const options = await mainKey(settings).options();
  await using key = await OpenKey.open(options);
  checkCertifiable(key, options);
  const names = { subject: settings.subject, sans: settings.san };
  return await key.signing(({ hashes: [hash], sign }) => {
    return create({ ...names, publicKey: key.publicKey, hash, sign: (data) => sign(data, hash) });
  });
}
