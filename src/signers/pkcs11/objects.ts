// Finds a private key on a token, and the objects that belong to it.
import type { Handle, Template } from 'pkcs11js';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import { listSome } from '../../core/text.ts';
import { Certificate } from '../../pki/certificates/certificate.ts';
import { CKA, CKK, CKO } from './constants.ts';
import type { Session } from './session.ts';
import { ulong } from './token.ts';
import { spell, type Pkcs11Uri } from './uri.ts';

const MOST_LISTED = 10;

type Name = Pick<Pkcs11Uri, 'object' | 'id'>;

export interface TokenKey extends Name {
  handle: Handle;
  type: number;
  alwaysAuthenticate: boolean;
  /** How messages name it. */
  description: string;
}

/** The objects of a class that have this label and this id, as far as either is given. */
export function findObjects(
  session: Session,
  objectClass: number,
  { object, id }: Name = {},
): Promise<Handle[]> {
  const template: Template = [{ type: CKA.CLASS, value: objectClass }];
  if (object) template.push({ type: CKA.LABEL, value: object });
  if (id) template.push({ type: CKA.ID, value: id });
  return session.find(template);
}

/** The objects of a class that have the key's id, or its label if it has no id. */
export async function companions(
  session: Session,
  objectClass: number,
  { id, object }: TokenKey,
): Promise<Handle[]> {
  if (id) return findObjects(session, objectClass, { id });
  return object ? findObjects(session, objectClass, { object }) : [];
}

async function nameOf(session: Session, handle: Handle): Promise<Name> {
  return {
    object: await session.attribute(handle, CKA.LABEL),
    id: await session.attribute(handle, CKA.ID),
  };
}

async function nameOneOf(session: Session, handles: readonly Handle[]): Promise<string> {
  const names: string[] = [];
  for (const handle of handles) {
    // The rest are only counted, which spares a large HSM two calls for each.
    names.push(names.length < MOST_LISTED ? spell(await nameOf(session, handle)) : '');
  }
  return `Name one of: ${listSome(names, MOST_LISTED)}.`;
}

async function findHandle(session: Session, { object, id }: Name): Promise<Handle> {
  const matches = await findObjects(session, CKO.PRIVATE_KEY, { object, id });
  const [match, another] = matches;
  if (another) {
    const remedy = await nameOneOf(session, matches);
    const message = `${session.name} has several keys that fit the URI. ${remedy}`;
    throw new PacksealError('key-ambiguous', message);
  }
  if (match) return match;
  const all = await findObjects(session, CKO.PRIVATE_KEY);
  if (all.length === 0) {
    throw new ServiceError(
      'key-not-found',
      `${session.name} shows no private key. ` +
        'Create or import one, or log in as the user who owns it.',
    );
  }
  const remedy = await nameOneOf(session, all);
  const message = `${session.name} has no private key with ${spell({ object, id })}. ${remedy}`;
  throw new ServiceError('key-not-found', message);
}

/** Undefined if the token does not tell. */
async function flagOf(
  session: Session,
  handle: Handle,
  type: number,
): Promise<boolean | undefined> {
  const value = await session.attribute(handle, type);
  return value && value[0] !== 0;
}

/** The one private key that the name selects. It is refused if it cannot sign. */
export async function findKey(session: Session, wanted: Name): Promise<TokenKey> {
  const handle = await findHandle(session, wanted);
  const name = await nameOf(session, handle);
  const description = `the PKCS#11 key ${spell(name)}`;
  const unfit = (reason: string): ServiceError =>
    new ServiceError('key-not-for-signing', `Cannot sign with ${description}: ${reason}.`);

  const typeBytes = await session.attribute(handle, CKA.KEY_TYPE);
  const type = typeBytes && Number(ulong(typeBytes));
  if (type !== CKK.RSA && type !== CKK.EC) {
    throw unfit('it is neither RSA nor ECDSA. Use a key that is');
  }
  if ((await flagOf(session, handle, CKA.SIGN)) === false) {
    throw unfit('its CKA_SIGN is false. Use a key that may sign');
  }
  const alwaysAuthenticate = (await flagOf(session, handle, CKA.ALWAYS_AUTHENTICATE)) ?? false;
  return { ...name, handle, type, alwaysAuthenticate, description };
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
    all: await readCertificates(session, await findObjects(session, CKO.CERTIFICATE)),
  };
}
