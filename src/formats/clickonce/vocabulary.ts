// The namespaces and identifiers of ClickOnce.
import {
  DIGEST_URIS,
  DS,
  EXCLUSIVE,
  methodUri,
  PACKAGE_HASHES,
  type Profile,
} from '../../xmldsig/algorithms.ts';

export const ASM_V1 = 'urn:schemas-microsoft-com:asm.v1';
export const ASM_V2 = 'urn:schemas-microsoft-com:asm.v2';
export const REL_DATA = 'http://schemas.microsoft.com/windows/rel/2005/reldata';
export const LICENCE = 'urn:mpeg:mpeg21:2003:01-REL-R-NS';
export const AUTHENTICODE = 'http://schemas.microsoft.com/windows/pki/2005/Authenticode';

/** The transform that says that a listed file is hashed as it is. */
export const IDENTITY_TRANSFORM = 'urn:schemas-microsoft-com:HashTransforms.Identity';

/** Microsoft's own names for SHA-256, which no standard has. */
export const SHA256 = `${DS}sha256`;
export const RSA_SHA256 = `${DS}rsa-sha256`;

export const STRONG_NAME_ID = 'StrongNameSignature';
export const PUBLISHER_ID = 'AuthenticodeSignature';

/** The `publicKeyToken` of a manifest that is not signed. */
export const NO_TOKEN = '0000000000000000';

/** What `mapFileExtensions` adds to the name of each file, so that web servers will serve it. */
export const MAPPED_SUFFIX = '.deploy';

export const CLICKONCE_PROFILE: Profile = {
  noun: 'a ClickOnce manifest',
  canonicalizations: [EXCLUSIVE],
  keyTypes: ['rsa'],
  hashes: PACKAGE_HASHES,
  aliases: {
    [SHA256]: DIGEST_URIS.sha256,
    [RSA_SHA256]: methodUri({ keyType: 'rsa', hash: 'sha256' }),
  },
  workings: {
    namespaces: { ds: DS, as: AUTHENTICODE, msrel: REL_DATA, r: LICENCE },
    allowed: {
      'ds:KeyInfo': 'msrel:RelData',
      'msrel:RelData': 'r:license',
      'ds:Object': 'as:Timestamp',
    },
  },
};
