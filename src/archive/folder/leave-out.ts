// What must not be packed from a working folder, by its name alone.
import { basename } from 'node:path/posix';
import { TEMPORARY_NAME } from '../files/temporary.ts';

const CREDENTIALS = 'a credential file';
const STUDIO = "a leftover of Tizen's build";

/** Each is matched against the path in the package. A match on a folder takes all that is in it. */
const RULES: readonly { reason: string; paths: readonly RegExp[] }[] = [
  { reason: 'version control data', paths: [/(^|\/)\.(git|hg|svn)$/] },
  {
    reason: CREDENTIALS,
    paths: [
      /(^|\/)\.(aws|azure|ssh|gnupg|kube|config\/gcloud|config\/gh|docker\/config\.json)$/,
      /(^|\/)(\.(git-credentials|npmrc|pypirc|pgpass|htpasswd|vault-token)|[._]netrc)$/,
      /(^|\/)(gha-creds-[^/]*|application_default_credentials)\.json$/,
      /\.(pwd|kdbx|tfstate)$/i,
      // A template has no values, and `.env.js` is code.
      /(^|\/)\.(envrc|env([._-](?!([^/]*\.)?(example|sample|template|dist|[cm]?[jt]s)$)[^/]+)?)$/i,
    ],
  },
  { reason: 'a private key', paths: [/\.(p12|pfx|jks|jceks|keystore|ppk|pvk)$/i] },
  {
    reason: STUDIO,
    paths: [
      /(^|\/)\.(buildResult|manifest\.tmp|sdk_delta\.info|rds_delta)$/,
      /^\.([bB]uild|package|sign|settings|obj|externalToolBuilders)$/,
      /^\.([ct]?project|gn|exportMap|tizen-ui-builder-tool\.xml)$/,
      /^(webUnitTest|[^/]+\.(wgt|tpk))$/,
    ],
  },
  { reason: 'macOS metadata', paths: [/(^|\/)(\.DS_Store|__MACOSX)$/] },
];

/** What editors and people add to the name of a copy. */
const BACKUP = /(?<=[^/])(~|\.(bak|old|orig))$/i;

/** Completes "It is …", if the file or folder is to be left out. */
export function reasonByPath(name: string): string | undefined {
  if (TEMPORARY_NAME.test(basename(name))) return 'an unfinished output';
  const names = BACKUP.test(name) ? [name, name.replace(BACKUP, '')] : [name];
  const fits = (path: RegExp): boolean => names.some((spelling) => path.test(spelling));
  return RULES.find(({ paths }) => paths.some(fits))?.reason;
}

/** `prod.env` is a file of variables too, but 3D engines keep textures under that extension. */
export function reasonByVariables(name: string, content: Buffer): string | undefined {
  if (!/\.env$/i.test(name) || /(example|sample|template)\.env$/i.test(name)) return undefined;
  const text = content.toString('latin1').replaceAll('\0', '');
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?(export )?[A-Za-z_]\w*=/m.test(text)
    ? CREDENTIALS
    : undefined;
}
