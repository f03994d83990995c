// The X.509 extensions that packseal acts on (RFC 5280 4.2).
import { Element, implicit, TAG, wrapping } from '../encoding/der.ts';
import { DistinguishedName } from './distinguished-name.ts';

export const EXTENSION = {
  subjectKeyId: '2.5.29.14',
  keyUsage: '2.5.29.15',
  subjectAltName: '2.5.29.17',
  basicConstraints: '2.5.29.19',
  nameConstraints: '2.5.29.30',
  crlDistributionPoints: '2.5.29.31',
  certificatePolicies: '2.5.29.32',
  policyMappings: '2.5.29.33',
  authorityKeyId: '2.5.29.35',
  policyConstraints: '2.5.29.36',
  extendedKeyUsage: '2.5.29.37',
  inhibitAnyPolicy: '2.5.29.54',
  authorityInfoAccess: '1.3.6.1.5.5.7.1.1',
} as const;

export const KEY_PURPOSE = {
  any: '2.5.29.37.0',
  'code-signing': '1.3.6.1.5.5.7.3.3',
  timestamping: '1.3.6.1.5.5.7.3.8',
  ocsp: '1.3.6.1.5.5.7.3.9',
} as const;

/** Bits of the first byte of KeyUsage. */
export const KEY_USAGE = {
  digitalSignature: 0x80,
  nonRepudiation: 0x40,
  keyCertSign: 0x04,
  crlSign: 0x02,
} as const;

/** The alternatives of GeneralName that are understood. */
export const NAME_FORM = { email: 1, dns: 2, directory: 4, uri: 6, ip: 7 } as const;

const OCSP_ACCESS = '1.3.6.1.5.5.7.48.1';

/** `value` is text, the key of a directory name, or else hex. */
export interface GeneralName {
  form: number;
  value: string;
}

export function readGeneralName(element: Element): GeneralName {
  const form = element.tag & 0x1f;
  if (form === NAME_FORM.directory)
    return { form, value: new DistinguishedName(element.at(0)).key };
  const isText = form === NAME_FORM.email || form === NAME_FORM.dns || form === NAME_FORM.uri;
  return { form, value: element.bytes.toString(isText ? 'latin1' : 'hex') };
}

export const urisOf = (names: GeneralName[]): string[] =>
  names.filter(({ form }) => form === NAME_FORM.uri).map(({ value }) => value);

/** The extensions of a certificate, a CRL, one of its entries or an OCSP response. */
export class Extensions {
  readonly #values = new Map<string, Buffer>();
  readonly critical: string[] = [];

  constructor(list: Element | undefined) {
    for (const extension of list?.children ?? []) {
      const id = extension.at(0).oid;
      if (this.#values.has(id)) throw new Error(`it has the extension ${id} twice`);
      this.#values.set(id, extension.at(-1).expect(TAG.octets).bytes);
      if (extension.find(TAG.boolean)?.boolean) this.critical.push(id);
    }
  }

  bytes(id: string): Buffer | undefined {
    return this.#values.get(id);
  }

  get(id: string): Element | undefined {
    const bytes = this.bytes(id);
    return bytes && Element.fromBer(bytes, true);
  }

  /** The critical ones that are not among `known`. */
  unknownCritical(known: readonly string[]): string[] {
    return this.critical.filter((id) => !known.includes(id));
  }

  get authorityKeyId(): Buffer | undefined {
    return this.get(EXTENSION.authorityKeyId)?.find(implicit(0))?.bytes;
  }
}

/** The full names in a DistributionPoint or an IssuingDistributionPoint. */
export function distributionNames(point: Element): GeneralName[] {
  return point.find(wrapping(0))?.find(wrapping(0))?.children.map(readGeneralName) ?? [];
}

export interface CertificateExtensions {
  isCa: boolean;
  pathLength: number | undefined;
  keyUsage: number | undefined;
  purposes: string[] | undefined;
  purposesCritical: boolean;
  subjectKeyId: Buffer | undefined;
  authorityKeyId: Buffer | undefined;
  altNames: GeneralName[];
  permitted: GeneralName[];
  excluded: GeneralName[];
  policies: string[];
  policyMappings: [issuerPolicy: string, subjectPolicy: string][];
  requireExplicitPolicy: number | undefined;
  inhibitPolicyMapping: number | undefined;
  inhibitAnyPolicy: number | undefined;
  crlPoints: GeneralName[];
  ocspUrls: string[];
  unknownCritical: string[];
}

// RFC 5280 4.2.1.10: a subtree has neither a minimum nor a maximum.
function readSubtrees(subtrees: Element | undefined): GeneralName[] {
  return (subtrees?.children ?? []).map((subtree) => {
    if (
      subtree.children.slice(1).some((bound) => bound.tag !== implicit(0) || bound.number !== 0)
    ) {
      throw new Error('a name constraint has a minimum or a maximum');
    }
    return readGeneralName(subtree.at(0));
  });
}

export function readCertificateExtensions(list: Element | undefined): CertificateExtensions {
  const all = new Extensions(list);
  const items = (id: string): Element[] => all.get(id)?.children ?? [];
  const basic = all.get(EXTENSION.basicConstraints);
  const usage = all.get(EXTENSION.keyUsage);
  const names = all.get(EXTENSION.nameConstraints);
  const policy = all.get(EXTENSION.policyConstraints);
  const responders = items(EXTENSION.authorityInfoAccess).filter(
    (access) => access.at(0).oid === OCSP_ACCESS,
  );
  return {
    isCa: basic?.find(TAG.boolean)?.boolean ?? false,
    pathLength: basic?.find(TAG.integer)?.number,
    keyUsage: usage && (usage.bits[0] ?? 0),
    purposes: all.get(EXTENSION.extendedKeyUsage)?.children.map((purpose) => purpose.oid),
    purposesCritical: all.critical.includes(EXTENSION.extendedKeyUsage),
    subjectKeyId: all.get(EXTENSION.subjectKeyId)?.bytes,
    authorityKeyId: all.authorityKeyId,
    altNames: items(EXTENSION.subjectAltName).map(readGeneralName),
    permitted: readSubtrees(names?.find(wrapping(0))),
    excluded: readSubtrees(names?.find(wrapping(1))),
    policies: items(EXTENSION.certificatePolicies).map((item) => item.at(0).oid),
    policyMappings: items(EXTENSION.policyMappings).map((pair) => [pair.at(0).oid, pair.at(1).oid]),
    requireExplicitPolicy: policy?.find(implicit(0))?.number,
    inhibitPolicyMapping: policy?.find(implicit(1))?.number,
    inhibitAnyPolicy: all.get(EXTENSION.inhibitAnyPolicy)?.number,
    crlPoints: items(EXTENSION.crlDistributionPoints).flatMap(distributionNames),
    ocspUrls: urisOf(responders.map((access) => readGeneralName(access.at(1)))),
    unknownCritical: all.unknownCritical(Object.values(EXTENSION)),
  };
}
