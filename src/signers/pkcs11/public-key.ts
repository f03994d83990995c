// Reads the public half of a key on a token.
import { createPublicKey, type KeyObject } from 'node:crypto';
import type { Handle } from 'pkcs11js';
import { CURVES } from '../../core/curves.ts';
import { ServiceError } from '../../core/errors.ts';
import { CKA, CKK, CKO } from './constants.ts';
import { companions, findObjects, type TokenKey } from './objects.ts';
import type { Session } from './session.ts';

const UNCOMPRESSED = 4;

const text = (bytes: Buffer): string => bytes.toString('base64url');

async function readRsaKey(session: Session, handle: Handle): Promise<KeyObject | undefined> {
  const modulus = await session.attribute(handle, CKA.MODULUS);
  const exponent = await session.attribute(handle, CKA.PUBLIC_EXPONENT);
  if (!modulus || !exponent) return undefined;
  const key = { kty: 'RSA', n: text(modulus), e: text(exponent) };
  return createPublicKey({ format: 'jwk', key });
}

async function readEcKey(session: Session, handle: Handle): Promise<KeyObject | undefined> {
  const parameters = await session.attribute(handle, CKA.EC_PARAMS);
  const curve = CURVES.find(({ oidDer }) => oidDer === parameters?.toString('hex'));
  const encoded = await session.attribute(handle, CKA.EC_POINT);
  if (!curve || !encoded) return undefined;
  // Some libraries wrap the point in an OCTET STRING and some do not, so it is read from the end.
  const point = encoded.subarray(-(1 + 2 * curve.width));
  if (point.length !== 1 + 2 * curve.width || point[0] !== UNCOMPRESSED) return undefined;
  const x = point.subarray(1, 1 + curve.width);
  const y = point.subarray(1 + curve.width);
  const key = { kty: 'EC', crv: curve.name, x: text(x), y: text(y) };
  return createPublicKey({ format: 'jwk', key });
}

/** The key's one public key object. Where keys share an id, only the label tells whose it is. */
async function findPublicObject(session: Session, key: TokenKey): Promise<Handle | undefined> {
  const namesakes = await companions(session, CKO.PRIVATE_KEY, key);
  const found =
    namesakes.length > 1
      ? await findObjects(session, CKO.PUBLIC_KEY, key)
      : await companions(session, CKO.PUBLIC_KEY, key);
  return found.length === 1 ? found[0] : undefined;
}

/** From the private key's own attributes, or its public object. An imported key may lack both. */
export async function publicKeyOf(session: Session, key: TokenKey): Promise<KeyObject> {
  const read = key.type === CKK.RSA ? readRsaKey : readEcKey;
  const own = await read(session, key.handle);
  if (own) return own;
  const handle = await findPublicObject(session, key);
  const paired = handle && (await read(session, handle));
  if (paired) return paired;
  throw new ServiceError(
    'public-key-hidden',
    `${session.name} shows no RSA, P-256, P-384 or P-521 public key for ${key.description}. ` +
      'Write the public key or the certificate to the token under the same id.',
  );
}
