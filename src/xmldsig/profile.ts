// Turns the algorithms that a signature names into ones that its format accepts.
import type { HashName } from '../core/algorithms.ts';
import { ContentError } from '../core/errors.ts';
import { attribute, select } from '../xml/tree.ts';
import {
  type Canonicalization,
  CANONICALIZATIONS,
  DIGESTS,
  EXCLUSIVE,
  METHODS,
  type Profile,
  type SignatureMethod,
} from './algorithms.ts';
import type { Step } from './signature.ts';

const REFUSED_BY_NAME: readonly (readonly [RegExp, string])[] = [
  [/REC-xslt-/, 'the XSLT transform, which runs a program that the signer supplies'],
  [
    /xmldsig#minimal$/,
    'minimal canonicalization, which depends on how the XML happened to be saved',
  ],
  [/md5$/, 'MD5, which is broken'],
];

export function notAllowed(uri: string, profile: Profile, file: string): ContentError {
  const named = REFUSED_BY_NAME.find(([pattern]) => pattern.test(uri))?.[1];
  const what = named
    ? `${named}, and is never accepted`
    : `${uri}, which ${profile.noun} may not use in that place`;
  return new ContentError(
    'algorithm-not-allowed',
    `${file} uses ${what}. Have it signed again without that.`,
    {
      file,
    },
  );
}

export function canonicalizationOf(
  { algorithm, element }: Step,
  profile: Profile,
  file: string,
): Canonicalization {
  const method = CANONICALIZATIONS.get(algorithm);
  if (!method || !profile.canonicalizations.includes(algorithm))
    throw notAllowed(algorithm, profile, file);
  const [list] = select(element, EXCLUSIVE, 'InclusiveNamespaces');
  if (!list || method.version !== 'exclusive') return method;
  const prefixes = (attribute(list, 'PrefixList') ?? '').split(/\s+/).filter(Boolean);
  return {
    ...method,
    inclusive: new Set(prefixes.map((prefix) => (prefix === '#default' ? '' : prefix))),
  };
}

export function hashOf(uri: string, profile: Profile, file: string): HashName {
  const hash = DIGESTS.get(profile.aliases?.[uri] ?? uri);
  if (!hash || !profile.hashes.includes(hash)) throw notAllowed(uri, profile, file);
  return hash;
}

export function methodOf(uri: string, profile: Profile, file: string): SignatureMethod {
  const method = METHODS.get(profile.aliases?.[uri] ?? uri);
  if (
    !method ||
    !profile.keyTypes.includes(method.keyType) ||
    !profile.hashes.includes(method.hash)
  )
    throw notAllowed(uri, profile, file);
  return method;
}
