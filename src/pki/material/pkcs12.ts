// The container of RFC 7292.
import type { Item } from './contents.ts';
import { attempt, Element } from '../encoding/der.ts';
import { passwordError, passwordForms } from './password.ts';
import { decrypt, macMatches, type Password } from './pbe.ts';

const DATA = '1.2.840.113549.1.7.1';
const ENCRYPTED_DATA = '1.2.840.113549.1.7.6';
const X509_CERTIFICATE = '1.2.840.113549.1.9.22.1';
const BAG = {
  key: '1.2.840.113549.1.12.10.1.1',
  shroudedKey: '1.2.840.113549.1.12.10.1.2',
  certificate: '1.2.840.113549.1.12.10.1.3',
  nested: '1.2.840.113549.1.12.10.1.6',
};

class WrongPassword extends Error {}

/** Writers disagree on how to encode an empty password, and OpenSSL before 1.1 widened each byte of UTF-8. */
function encodings(text: string): Password[] {
  const forms = text ? new Set([text, Buffer.from(text).toString('latin1')]) : ['', null];
  return [...forms].map((wide) => ({ text, wide }));
}

function decrypted(algorithm: Element, data: Element, password: Password): Element {
  const plain = decrypt(algorithm, data.bytes, password);
  const element = plain && attempt(() => Element.fromBer(plain));
  if (!element) throw new WrongPassword();
  return element;
}

// RFC 7292 4.2.
function readBag(bag: Element, password: Password): Item[] {
  const value = bag.at(1).at(0);
  switch (bag.at(0).oid) {
    case BAG.key:
      return [{ kind: 'private-key', type: 'pkcs8', key: value.der }];
    case BAG.shroudedKey:
      return [
        {
          kind: 'private-key',
          type: 'pkcs8',
          key: decrypted(value.at(0), value.at(1), password).der,
        },
      ];
    case BAG.certificate:
      return value.at(0).oid === X509_CERTIFICATE
        ? [{ kind: 'certificate', der: value.at(1).at(0).bytes }]
        : [];
    case BAG.nested:
      return value.children.flatMap((inner) => readBag(inner, password));
    default:
      return [];
  }
}

// RFC 7292 4.1.
function bagsOf(contentInfo: Element, password: Password): Element[] {
  const [type, content] = [contentInfo.at(0).oid, contentInfo.at(1).at(0)];
  if (type === DATA) return Element.fromBer(content.bytes).children;
  if (type !== ENCRYPTED_DATA) throw new Error('it is encrypted to a key, not with a password');
  return decrypted(content.at(1).at(1), content.at(1).at(2), password).children;
}

/** The keys and certificates in a PKCS#12 file. `label` names it in messages. */
export function openPkcs12(der: Buffer, label: string, given: string | undefined): Item[] {
  const pfx = Element.fromBer(der);
  const [content, mac] = [pfx.at(1).at(1).at(0).bytes, pfx.children[2]];
  for (const password of passwordForms(given).flatMap(encodings)) {
    if (mac && macMatches(mac, content, password) === false) continue;
    try {
      const bags = Element.fromBer(content).children.flatMap((safe) => bagsOf(safe, password));
      return bags.flatMap((bag) => readBag(bag, password));
    } catch (error) {
      if (!(error instanceof WrongPassword)) throw error;
    }
  }
  throw passwordError(label, given);
}
