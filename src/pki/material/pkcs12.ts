// The container of RFC 7292.
import {
  type ContentInfo,
  EncryptedContentInfo,
  id_data,
  id_encryptedData,
} from '@peculiar/asn1-cms';
import * as pfx from '@peculiar/asn1-pfx';
import { EncryptedPrivateKeyInfo } from '@peculiar/asn1-pkcs8';
import { AsnPropTypes } from '@peculiar/asn1-schema';
import type { AlgorithmIdentifier } from '@peculiar/asn1-x509';
import { attempt } from '../encoding/attempt.ts';
import { spanAt, withDerFraming } from '../encoding/der.ts';
import { decodeLoosely, defineSchema, octetsOf } from '../encoding/schema.ts';
import type { Item } from './items.ts';
import { passwordError, passwordForms } from './password.ts';
import { decrypt, macMatches, type Password } from './pbe.ts';

/** RFC 5652 8, which the package for CMS lacks. */
class EncryptedData {
  version = 0;
  encryptedContentInfo!: EncryptedContentInfo;
}
defineSchema(EncryptedData, {
  version: { type: AsnPropTypes.Integer },
  encryptedContentInfo: { type: EncryptedContentInfo },
});

class WrongPassword extends Error {}

/**
 * Writers disagree on how to encode no password, and OpenSSL before 1.1 widened each UTF-8 byte.
 */
function encodingsOf(text: string): Password[] {
  const widened = Buffer.from(text).toString('latin1');
  const forms = text ? new Set([text, widened]) : ['', null];
  return [...forms].map((wide) => ({ text, wide }));
}

/** A wrong password sometimes leaves good padding, but hardly ever one whole ASN.1 value. */
function decrypted(algorithm: AlgorithmIdentifier, data: Buffer, password: Password): Buffer {
  const plain = decrypt(algorithm, data, password);
  const isWhole = plain && attempt(() => spanAt(plain).end) === plain.length;
  const der = isWhole && attempt(() => withDerFraming(plain));
  if (!der) throw new WrongPassword();
  return der;
}

function privateKey(pkcs8: Buffer): Item[] {
  return [{ kind: 'private-key', type: 'pkcs8', key: pkcs8 }];
}

function itemsInBag({ bagId, bagValue }: pfx.SafeBag, password: Password): Item[] {
  switch (bagId) {
    case pfx.id_keyBag:
      return privateKey(Buffer.from(bagValue));
    case pfx.id_pkcs8ShroudedKeyBag: {
      const { encryptionAlgorithm, encryptedData } = decodeLoosely(
        bagValue,
        EncryptedPrivateKeyInfo,
      );
      return privateKey(
        decrypted(encryptionAlgorithm, Buffer.from(encryptedData.buffer), password),
      );
    }
    case pfx.id_certBag: {
      const { certId, certValue } = decodeLoosely(bagValue, pfx.CertBag);
      if (certId !== pfx.id_x509Certificate) return [];
      return [{ kind: 'certificate', der: octetsOf(certValue) }];
    }
    case pfx.id_SafeContents:
      return itemsInBags(Buffer.from(bagValue), password);
    default:
      return [];
  }
}

function itemsInBags(safeContents: Buffer, password: Password): Item[] {
  const bags = [...decodeLoosely(safeContents, pfx.SafeContents)];
  return bags.flatMap((bag) => itemsInBag(bag, password));
}

/** Writers that stream, such as NSS and Bouncy Castle, store the ciphertext in pieces. */
function ciphertextOf({ encryptedContent }: EncryptedContentInfo): Buffer {
  if (!encryptedContent) throw new Error('a part of it is empty');
  const { value, constructedValue = [] } = encryptedContent;
  const pieces = value ? [value] : constructedValue;
  return Buffer.concat(pieces.map(({ buffer }) => Buffer.from(buffer)));
}

/** The SafeContents in one part of the file, which is plain or encrypted as a whole. */
function safeContentsOf({ contentType, content }: ContentInfo, password: Password): Buffer {
  if (contentType === id_data) return octetsOf(content);
  if (contentType !== id_encryptedData) {
    throw new Error('it is encrypted to a key, not with a password');
  }
  const info = decodeLoosely(content, EncryptedData).encryptedContentInfo;
  return decrypted(info.contentEncryptionAlgorithm, ciphertextOf(info), password);
}

/** The keys and certificates in a PKCS#12 file. `label` names it in messages. */
export function openPkcs12(ber: Buffer, label: string, given: string | undefined): Item[] {
  const { authSafe, macData } = decodeLoosely(ber, pfx.PFX);
  const content = octetsOf(authSafe.content);
  for (const password of passwordForms(given).flatMap(encodingsOf)) {
    if (macMatches(macData, content, password) === false) continue;
    try {
      const parts = [...decodeLoosely(content, pfx.AuthenticatedSafe)];
      return parts.flatMap((part) => itemsInBags(safeContentsOf(part, password), password));
    } catch (error) {
      if (!(error instanceof WrongPassword)) throw error;
    }
  }
  throw passwordError(label, given);
}
