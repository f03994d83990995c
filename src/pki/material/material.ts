// Loads certificates, keys and revocation data. In each loader, `what` names the option that the
// material was given for.
import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import type { Material } from '../../core/algorithms.ts';
import { PacksealError } from '../../core/errors.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { sameKey } from '../certificates/keys.ts';
import { attempt } from '../encoding/attempt.ts';
import { ON_DEMAND } from '../on-demand.ts';
import type { RevocationData } from '../revocation/files.ts';
import type { NamedCrl } from '../revocation/ledger.ts';
import { Contents, type ItemOf } from './contents.ts';
import { passwordError, passwordForms } from './password.ts';

export interface Anchors {
  certificates: Certificate[];
  /** Pinned public keys. */
  keys: KeyObject[];
}

export async function loadCertificates(
  material: Material,
  what: string,
  password?: string,
): Promise<Certificate[]> {
  const contents = await Contents.read(material, what);
  await contents.unlock(password);
  const certificates = contents.certificates();
  if (certificates.length === 0) throw contents.lacks('a certificate');
  return certificates;
}

/** A PKCS#12 file is refused, because it would make anchors of the signer's own CAs. */
export async function loadAnchors(material: Material, what: string): Promise<Anchors> {
  const contents = await Contents.read(material, what);
  const certificates = contents.certificates();
  const keys = contents.all('public-key').map(({ der, type }) => {
    return contents.reading(() => createPublicKey({ key: der, format: 'der', type }));
  });
  if (certificates.length + keys.length === 0) {
    throw contents.lacks('a certificate or a public key');
  }
  return { certificates, keys };
}

export async function loadCrls(
  material: Material,
  what: string,
): Promise<(NamedCrl & RevocationData)[]> {
  const { MAX_CRL_BYTES, readCrlFile } = await ON_DEMAND.revocationFiles();
  const contents = await Contents.read(material, what, { maxBytes: MAX_CRL_BYTES });
  const crls = contents.all('crl').map(({ der }) => contents.reading(() => readCrlFile(der)));
  if (crls.length === 0) throw contents.lacks('a CRL');
  return crls.map((crl) => ({ ...crl, label: contents.label }));
}

export async function loadOcspResponses(
  material: Material,
  what: string,
): Promise<RevocationData[]> {
  const { readOcspFile } = await ON_DEMAND.revocationFiles();
  const contents = await Contents.read(material, what);
  const responses = contents.all('ocsp');
  if (responses.length === 0) throw contents.lacks('an OCSP response');
  return responses.map(({ der }) => contents.reading(() => readOcspFile(der)));
}

function openKey(item: ItemOf<'private-key'>, label: string, password?: string): KeyObject {
  const { key, type, encrypted } = item;
  const format = typeof key === 'string' ? 'pem' : 'der';
  const passphrases = encrypted ? passwordForms(password) : [undefined];
  for (const passphrase of passphrases) {
    const opened = attempt(() => createPrivateKey({ key, type, format, passphrase }));
    if (opened) return opened;
  }
  if (encrypted) throw passwordError(label, password);
  throw new Error('its private key is damaged or of an unknown kind');
}

/** The one private key in `material`, and the certificates beside it, the key's own first. */
export async function loadPrivateKey(
  material: Material,
  what: string,
  password?: string,
): Promise<{ key: KeyObject; certificates: Certificate[] }> {
  const contents = await Contents.read(material, what, { mayBeSecret: true });
  await contents.unlock(password);
  const [key, ...others] = contents.all('private-key').map((item) => {
    return contents.reading(() => openKey(item, contents.label, password));
  });
  if (!key) throw contents.lacks('a private key');
  if (others.some((other) => !sameKey(key, other))) {
    const message = `${contents.label} holds several private keys. Export the one to sign with.`;
    throw new PacksealError('unusable-material', message);
  }
  const all = contents.certificates();
  const own = all.filter(({ publicKey }) => sameKey(key, publicKey));
  const rest = all.filter((certificate) => !own.includes(certificate));
  return { key, certificates: [...own, ...rest] };
}
