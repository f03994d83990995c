// Loads certificates, keys and revocation data. `what` is the flag to name in messages, which never quote the content.
import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import type { Material } from '../../core/algorithms.ts';
import { clauseOf, PacksealError } from '../../core/errors.ts';
import { unwrap } from '../encoding/armor.ts';
import { Certificate, distinct } from '../certificates/certificate.ts';
import { describeItem, itemsOf, type Item } from './contents.ts';
import { attempt } from '../encoding/der.ts';
import { sameKey } from '../certificates/keys.ts';
import { passwordError, passwordForms } from './password.ts';
import { readSource } from './source.ts';

type ItemOf<Kind> = Item & { kind: Kind };

/** What one file or value holds. */
class Contents {
  readonly label: string;
  readonly #items: Item[];

  private constructor(label: string, items: Item[]) {
    this.label = label;
    this.#items = items;
  }

  /** With `pkcs12`, opens such a file with its password; otherwise leaves it closed. */
  static async read(
    material: Material,
    what: string,
    pkcs12?: { password: string | undefined },
  ): Promise<Contents> {
    const { bytes, label } = await readSource(material, what);
    const items = readable(label, () => unwrap(bytes).flatMap(itemsOf));
    if (!pkcs12 || !items.some((item) => item.kind === 'pkcs12')) return new Contents(label, items);
    const { openPkcs12 } = await import('./pkcs12.ts');
    const opened = (item: Item): Item[] =>
      item.kind === 'pkcs12' ? openPkcs12(item.der, label, pkcs12.password) : [item];
    return new Contents(
      label,
      readable(label, () => items.flatMap(opened)),
    );
  }

  all<Kind extends Item['kind']>(kind: Kind): ItemOf<Kind>[] {
    return this.#items.filter((item): item is ItemOf<Kind> => item.kind === kind);
  }

  certificates(): Certificate[] {
    return distinct(
      this.all('certificate').map(({ der }) => readable(this.label, () => new Certificate(der))),
    );
  }

  lacks(wanted: string): PacksealError {
    const found = [...new Set(this.#items.map(describeItem))].join(' and ') || 'nothing';
    const message = `${this.label} holds ${found}, where ${wanted} is needed. Check that it is the right file or secret.`;
    return new PacksealError('unusable-material', message);
  }
}

function readable<T>(label: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof PacksealError)) {
      const reason = clauseOf(error);
      throw new PacksealError(
        'unusable-material',
        `${label} cannot be read: ${reason}. Copy or export it again, whole.`,
      );
    }
    if (error.code !== 'malformed-certificate') throw error;
    throw new PacksealError(error.code, `${label} cannot be read. ${error.message}`);
  }
}

export async function loadCertificates(
  material: Material,
  what: string,
  password?: string,
): Promise<Certificate[]> {
  const contents = await Contents.read(material, what, { password });
  const certificates = contents.certificates();
  if (certificates.length === 0) throw contents.lacks('a certificate');
  return certificates;
}

/** Certificates, and bare public keys as pins. A PKCS#12 file is refused: it would make anchors of the signer's CAs. */
export async function loadAnchors(
  material: Material,
  what: string,
): Promise<{ certificates: Certificate[]; keys: KeyObject[] }> {
  const contents = await Contents.read(material, what);
  const certificates = contents.certificates();
  const keys = contents
    .all('public-key')
    .map(({ der, type }) =>
      readable(contents.label, () => createPublicKey({ key: der, format: 'der', type })),
    );
  if (certificates.length + keys.length === 0)
    throw contents.lacks('a certificate or a public key');
  return { certificates, keys };
}

/** Each CRL as DER. */
export async function loadCrls(material: Material, what: string): Promise<Uint8Array[]> {
  const contents = await Contents.read(material, what);
  const crls = contents.all('crl').map(({ der }) => der);
  if (crls.length === 0) throw contents.lacks('a CRL');
  const { readCrl } = await import('../revocation/crl.ts');
  readable(contents.label, () => crls.map(readCrl));
  return crls;
}

/** Each OCSPResponse as DER. */
export async function loadOcspResponses(material: Material, what: string): Promise<Uint8Array[]> {
  const contents = await Contents.read(material, what);
  const responses = contents.all('ocsp').map(({ der }) => der);
  if (responses.length === 0) throw contents.lacks('an OCSP response');
  const { readOcspResponse } = await import('../revocation/ocsp.ts');
  readable(contents.label, () => responses.map(readOcspResponse));
  return responses;
}

function openKey(
  { key, type, encrypted }: ItemOf<'private-key'>,
  label: string,
  password?: string,
): KeyObject {
  const input = {
    key,
    type,
    format: typeof key === 'string' ? ('pem' as const) : ('der' as const),
  };
  for (const passphrase of encrypted ? passwordForms(password) : [undefined]) {
    const opened = attempt(() => createPrivateKey({ ...input, passphrase }));
    if (opened) return opened;
  }
  throw encrypted
    ? passwordError(label, password)
    : new Error('its private key is damaged or of an unknown kind');
}

/** The one private key in `material`, and the certificates beside it, the key's own first. */
export async function loadPrivateKey(
  material: Material,
  what: string,
  password?: string,
): Promise<{ key: KeyObject; certificates: Certificate[] }> {
  const contents = await Contents.read(material, what, { password });
  const { label } = contents;
  const [key, ...others] = contents
    .all('private-key')
    .map((item) => readable(label, () => openKey(item, label, password)));
  if (!key) throw contents.lacks('a private key');
  if (others.some((other) => !sameKey(key, other))) {
    throw new PacksealError(
      'unusable-material',
      `${label} holds several private keys. Export the one to sign with.`,
    );
  }
  const isOwn = ({ publicKey }: Certificate): number => Number(sameKey(key, publicKey));
  return { key, certificates: contents.certificates().sort((a, b) => isOwn(b) - isOwn(a)) };
}
