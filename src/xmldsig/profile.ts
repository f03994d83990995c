// Turns the algorithms that a signature names into ones that its format accepts.
import { HASH_BYTES, type HashName } from '../core/algorithms.ts';
import { ContentError } from '../core/errors.ts';
import { attribute, select, textOf, type XmlElement } from '../xml/tree.ts';
import {
  type Canonicalization,
  CANONICALIZATIONS,
  DIGESTS,
  DS,
  EXCLUSIVE,
  METHODS,
  MORE_2007,
  type Profile,
  RSA_PSS,
  type SignatureMethod,
} from './algorithms.ts';
import { malformed, type Step } from './signature.ts';

const NEVER_ACCEPTED = [
  { uri: /REC-xslt-/, name: 'the XSLT transform, which runs a program that the signer supplies' },
  {
    uri: /xmldsig#minimal$/,
    name: 'minimal canonicalization, which depends on how the XML happened to be saved',
  },
  { uri: /md5(-rsa-MGF1)?$/, name: 'MD5, which is broken' },
];

export function notAllowed(uri: string, profile: Profile, file: string): ContentError {
  const never = NEVER_ACCEPTED.find((algorithm) => algorithm.uri.test(uri));
  const what = never
    ? `${never.name}, and is never accepted`
    : `${uri}, which ${profile.noun} may not use in that place`;
  const message = `${file} uses ${what}. Have it signed again without that.`;
  return new ContentError('algorithm-not-allowed', message, { file });
}

export function canonicalizationOf(
  { algorithm, element }: Step,
  profile: Profile,
  file: string,
): Canonicalization {
  const method = CANONICALIZATIONS.get(algorithm);
  if (!method || !profile.canonicalizations.includes(algorithm)) {
    throw notAllowed(algorithm, profile, file);
  }
  const [list] = select(element, EXCLUSIVE, 'InclusiveNamespaces');
  if (!list || method.version !== 'exclusive') return method;
  const names = (attribute(list, 'PrefixList') ?? '').split(/\s+/).filter(Boolean);
  const prefixes = names.map((name) => (name === '#default' ? '' : name));
  return { ...method, inclusive: new Set(prefixes) };
}

export function hashOf(uri: string, profile: Profile, file: string): HashName {
  const hash = DIGESTS.get(profile.aliases?.[uri] ?? uri);
  if (!hash || !profile.hashes.includes(hash)) throw notAllowed(uri, profile, file);
  return hash;
}

/** The hash that the DigestMethod in an element names, if it has one. */
function hashIn(holder: XmlElement, profile: Profile, file: string): HashName | undefined {
  const [element] = select(holder, DS, 'DigestMethod');
  return element && hashOf(attribute(element, 'Algorithm') ?? '', profile, file);
}

/** Node can verify only with MGF1 over the message's own hash, which is what signers use. */
function checkMask(mask: XmlElement, hash: HashName, profile: Profile, file: string): void {
  const algorithm = attribute(mask, 'Algorithm') ?? `${MORE_2007}MGF1`;
  if (algorithm !== `${MORE_2007}MGF1`) throw notAllowed(algorithm, profile, file);
  const maskHash = hashIn(mask, profile, file) ?? hash;
  if (maskHash !== hash) {
    throw notAllowed(`RSA-PSS with ${hash} and a mask from ${maskHash}`, profile, file);
  }
}

/** Reads RSAPSSParams, from section 2.3.9 of RFC 9231. Every parameter has a default. */
function pssMethod(element: XmlElement, profile: Profile, file: string): SignatureMethod {
  const [parameters] = select(element, MORE_2007, 'RSAPSSParams');
  const parameter = (local: string): XmlElement | undefined =>
    parameters && select(parameters, MORE_2007, local)[0];
  const number = (local: string): number | undefined => {
    const holder = parameter(local);
    if (!holder) return undefined;
    if (!/^\s*\d{1,4}\s*$/.test(textOf(holder))) throw malformed(file, `${local} is not a number`);
    return Number(textOf(holder));
  };

  const hash = (parameters && hashIn(parameters, profile, file)) ?? 'sha256';
  const mask = parameter('MaskGenerationFunction');
  if (mask) checkMask(mask, hash, profile, file);
  if ((number('TrailerField') ?? 1) !== 1) throw malformed(file, 'TrailerField is not 1');
  return { keyType: 'rsa-pss', hash, saltLength: number('SaltLength') ?? HASH_BYTES[hash] };
}

export function methodOf(
  { algorithm, element }: Step,
  profile: Profile,
  file: string,
): SignatureMethod {
  if (algorithm === RSA_PSS && profile.keyTypes.includes('rsa-pss')) {
    return pssMethod(element, profile, file);
  }
  const method = METHODS.get(profile.aliases?.[algorithm] ?? algorithm);
  const hashAllowed = !method?.hash || profile.hashes.includes(method.hash);
  if (!method || !profile.keyTypes.includes(method.keyType) || !hashAllowed) {
    throw notAllowed(algorithm, profile, file);
  }
  return method;
}
