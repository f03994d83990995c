import { createPublicKey, type KeyObject } from 'node:crypto';
import type { Handle, Template } from 'pkcs11js';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import { listSome } from '../../core/text.ts';
import { Certificate } from '../../pki/certificates/certificate.ts';
import { CKA, CKK, CKO } from './constants.ts';
import type { Session } from './session.ts';
import { ulong } from './token.ts';
import { spell, type Pkcs11Uri } from './uri.ts';

type Name = Pick<Pkcs11Uri, 'object' | 'id'>;

export interface TokenKey extends Name {
  handle: Handle;
  type: number;
  alwaysAuthenticate: boolean;
  /** For messages. */
  description: string;
}

/** By CKA_EC_PARAMS, which is the curve's OID. */
const CURVES: Record<string, { crv: string; width: number }> = {
  '06082a8648ce3d030107': { crv: 'P-256', width: 32 },
  '06052b81040022': { crv: 'P-384', width: 48 },
  '06052b81040023': { crv: 'P-521', width: 66 },
};

function template(objectClass: number, { object, id }: Name = {}): Template {
  return [
    { type: CKA.CLASS, value: objectClass },
    ...(object ? [{ type: CKA.LABEL, value: object }] : []),
    ...(id ? [{ type: CKA.ID, value: id }] : []),
  ];
}

async function nameOf(session: Session, handle: Handle): Promise<Name> {
  return {
    object: await session.attribute(handle, CKA.LABEL),
    id: await session.attribute(handle, CKA.ID),
  };
}

async function candidates(session: Session, handles: Handle[]): Promise<string> {
  const names = handles.map(() => '');
  for (const [index, handle] of handles.slice(0, 10).entries())
    names[index] = spell(await nameOf(session, handle));
  return listSome(names, 10);
}

export async function findKey(session: Session, { object, id }: Name): Promise<TokenKey> {
  const [handle, ...others] = await session.find(template(CKO.PRIVATE_KEY, { object, id }));
  if (!handle) {
    const all = await session.find(template(CKO.PRIVATE_KEY));
    throw new ServiceError(
      'key-not-found',
      all.length > 0
        ? `${session.name} has no private key with ${spell({ object, id })}. Name one of: ${await candidates(session, all)}.`
        : `${session.name} shows no private key. Create or import one, or log in as the user who owns it.`,
    );
  }
  if (others.length > 0) {
    const names = await candidates(session, [handle, ...others]);
    throw new PacksealError(
      'key-ambiguous',
      `${session.name} has several keys that fit the URI. Name one of: ${names}.`,
    );
  }
  const name = await nameOf(session, handle);
  const description = `the PKCS#11 key ${spell(name)}`;
  const typeBytes = await session.attribute(handle, CKA.KEY_TYPE);
  const type = typeBytes ? Number(ulong(typeBytes)) : -1;
  if (type !== CKK.RSA && type !== CKK.EC) {
    throw new ServiceError(
      'key-not-for-signing',
      `Cannot sign with ${description}: it is neither RSA nor ECDSA. Use a key that is.`,
    );
  }
  if ((await session.attribute(handle, CKA.SIGN))?.[0] === 0) {
    throw new ServiceError(
      'key-not-for-signing',
      `Cannot sign with ${description}: its CKA_SIGN is false. Use a key that may sign.`,
    );
  }
  const alwaysAuthenticate = Boolean(
    (await session.attribute(handle, CKA.ALWAYS_AUTHENTICATE))?.[0],
  );
  return { ...name, handle, type, alwaysAuthenticate, description };
}

/** The objects of a class that belong to the key: those with its id, or with its label where it has no id. */
function companions(
  session: Session,
  objectClass: number,
  { id, object }: TokenKey,
): Promise<Handle[]> {
  if (!id && !object) return Promise.resolve([]);
  return session.find(template(objectClass, id ? { id } : { object }));
}

async function readPublicKey(
  session: Session,
  handle: Handle,
  type: number,
): Promise<KeyObject | undefined> {
  const text = (bytes: Buffer): string => bytes.toString('base64url');
  if (type === CKK.RSA) {
    const [n, e] = [
      await session.attribute(handle, CKA.MODULUS),
      await session.attribute(handle, CKA.PUBLIC_EXPONENT),
    ];
    return (
      n && e && createPublicKey({ format: 'jwk', key: { kty: 'RSA', n: text(n), e: text(e) } })
    );
  }
  const curve = CURVES[(await session.attribute(handle, CKA.EC_PARAMS))?.toString('hex') ?? ''];
  const point = await session.attribute(handle, CKA.EC_POINT);
  // Wrapped in an OCTET STRING or bare, an uncompressed point ends with 04, x and y.
  if (!curve || point?.at(-2 * curve.width - 1) !== 4) return undefined;
  const [x, y] = [point.subarray(-2 * curve.width, -curve.width), point.subarray(-curve.width)];
  return createPublicKey({
    format: 'jwk',
    key: { kty: 'EC', crv: curve.crv, x: text(x), y: text(y) },
  });
}

/** From the private key's own attributes, or from its one public key object. An imported EC key may have neither. */
export async function publicKeyOf(session: Session, key: TokenKey): Promise<KeyObject> {
  const own = await readPublicKey(session, key.handle, key.type);
  if (own) return own;
  // Where keys share an id, only the label tells whose a public key is.
  const sharesId = (await companions(session, CKO.PRIVATE_KEY, key)).length > 1;
  const [handle, another] = await (sharesId
    ? session.find(template(CKO.PUBLIC_KEY, key))
    : companions(session, CKO.PUBLIC_KEY, key));
  const paired = handle && !another && (await readPublicKey(session, handle, key.type));
  if (paired) return paired;
  throw new ServiceError(
    'public-key-hidden',
    `${session.name} shows no RSA, P-256, P-384 or P-521 public key for ${key.description}. Write the public key or the certificate to the token under the same id.`,
  );
}

async function readCertificates(session: Session, handles: Handle[]): Promise<Certificate[]> {
  const certificates: Certificate[] = [];
  for (const handle of handles) {
    const der = await session.attribute(handle, CKA.VALUE);
    try {
      if (der) certificates.push(new Certificate(der));
    } catch {
      // A token may hold other kinds of certificate, and they are no reason not to sign.
    }
  }
  return certificates;
}

/** The certificates filed with the key, and all on the token, among which are its issuers. */
export async function certificatesOf(
  session: Session,
  key: TokenKey,
): Promise<{ own: Certificate[]; all: Certificate[] }> {
  return {
    own: await readCertificates(session, await companions(session, CKO.CERTIFICATE, key)),
    all: await readCertificates(session, await session.find(template(CKO.CERTIFICATE))),
  };
}
