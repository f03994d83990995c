// What must not be packed from a working folder.
import { createPrivateKey } from 'node:crypto';
import { basename, extname } from 'node:path/posix';
import { InputFile } from '../files/input-file.ts';
import { TEMPORARY_NAME } from '../files/temporary.ts';

const CREDENTIALS = 'a credential file';
const PRIVATE_KEY = 'a private key';

/** Matched against the path inside the package. A match on a folder takes all that is in it. */
const BY_PATH: readonly (readonly [RegExp, string])[] = [
  [/(^|\/)\.(git|hg|svn)$/, 'version control data'],
  [/(^|\/)(\.aws|\.azure|\.ssh|\.config\/gcloud|\.git-credentials|\.netrc|\.npmrc)$/, CREDENTIALS],
  [/(^|\/)(gha-creds-[^/]*|application_default_credentials)\.json$/, CREDENTIALS],
  [/\.(p12|pfx|jks|keystore|ppk)$/i, PRIVATE_KEY],
  [/(^|\/)(author|distributor)\.pwd$/, CREDENTIALS],
  [
    /(^|\/)(\.buildResult|\.manifest\.tmp|\.sdk_delta\.info|\.rds_delta)$/,
    "a leftover of Tizen's build",
  ],
  [/^(\.sign|\.settings|\.project|\.tproject|[^/]+\.(wgt|tpk))$/, "a leftover of Tizen's build"],
  [/(^|\/)(\.DS_Store|__MACOSX)$/, 'macOS metadata'],
];

export function reasonByPath(name: string): string | undefined {
  if (TEMPORARY_NAME.test(basename(name))) return 'an unfinished output';
  return BY_PATH.find(([pattern]) => pattern.test(name))?.[1];
}

/** Code and media are never looked into: a library that parses keys is not a key. */
const NEVER_SECRET =
  /^\.([cm]?js|ts|map|css|html?|xml|md|svg|png|jpe?g|gif|webp|ico|mp[34]|woff2?|ttf|wasm|dll|so)$/i;
const LARGEST_SECRET = 64 << 10;

function isDerKey(content: Buffer): boolean {
  return (['pkcs8', 'pkcs1', 'sec1'] as const).some((type) => {
    try {
      return Boolean(createPrivateKey({ key: content, format: 'der', type }));
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'ERR_MISSING_PASSPHRASE';
    }
  });
}

export function reasonByContent(name: string, path: string, size: number): string | undefined {
  if (size > LARGEST_SECRET || NEVER_SECRET.test(extname(name))) return undefined;
  using file = new InputFile(path);
  const content = file.read();
  const text = content.toString('latin1').replaceAll('\0', '');
  if (
    /"type"\s*:\s*"(service_account|external_account|authorized_user)"|^[ \t]*(export )?aws_secret_access_key\s*=/im.test(
      text,
    )
  )
    return CREDENTIALS;
  if (/-----BEGIN [A-Z ]*PRIVATE KEY-----(\s|\\[nr])+(Proc-Type|[A-Za-z0-9+/]{40})/.test(text))
    return PRIVATE_KEY;
  return content[0] === 0x30 && isDerKey(content) ? PRIVATE_KEY : undefined;
}
