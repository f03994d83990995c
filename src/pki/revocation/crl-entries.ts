// The entries of a CRL (RFC 5280 5.3). There may be millions, so they are walked where they lie.
// Only an entry with the serial number that is looked for is given to a schema.
import {
  CertificateIssuer,
  CRLReason,
  id_ce_certificateIssuer,
  id_ce_cRLReasons,
  id_ce_invalidityDate,
  RevokedCertificate,
} from '@peculiar/asn1-x509';
import type { Certificate } from '../certificates/certificate.ts';
import type { DistinguishedName } from '../certificates/distinguished-name.ts';
import { ExtensionList } from '../certificates/extension-list.ts';
import { directoryName, readGeneralNames, shareName } from '../certificates/names.ts';
import { attempt } from '../encoding/attempt.ts';
import { bytesOf, frame, type Span, spanAt, spansIn, TAG } from '../encoding/der.ts';
import { decode } from '../encoding/schema.ts';
import { isTime, timeOf } from '../encoding/values.ts';
import { type Revocation, revocationOf } from './status.ts';

const UNDERSTOOD = [id_ce_cRLReasons, id_ce_invalidityDate, id_ce_certificateIssuer];

/** The same three OIDs as the number that their bytes spell, for comparing without a copy. */
const PACKED = { reason: 0x551d15, invalidityDate: 0x551d18, certificateIssuer: 0x551d1d };

interface Entry {
  whole: Span;
  serial: Span;
  date: Span;
  extensions: Span[];
}

function malformed(): Error {
  return new Error('one of its entries is malformed');
}

function entryAt(list: Buffer, start: number): Entry {
  const whole = spanAt(list, start);
  const [serial, date, extensions, surplus] = spansIn(list, whole);
  if (serial?.tag !== TAG.integer || !date || !isTime(date.tag) || surplus) throw malformed();
  return { whole, serial, date, extensions: extensions ? spansIn(list, extensions) : [] };
}

function* entriesIn(list: Buffer): Generator<Entry> {
  for (let at = spanAt(list).contentStart; at < list.length;) {
    const entry = entryAt(list, at);
    yield entry;
    at = entry.whole.end;
  }
}

/** The OID of an extension as a number, or zero if it is longer than those that are understood. */
function packedIdOf(list: Buffer, extension: Span): number {
  const { contentStart, contentEnd } = spanAt(list, extension.contentStart);
  return contentEnd - contentStart === 3 ? list.readUIntBE(contentStart, 3) : 0;
}

function isUnderstood(packedId: number): boolean {
  const { reason, invalidityDate, certificateIssuer } = PACKED;
  return packedId === reason || packedId === invalidityDate || packedId === certificateIssuer;
}

/** Checks the shape of an extension, and tells whether it is marked critical. */
function isCritical(list: Buffer, extension: Span): boolean {
  const fields = spansIn(list, extension);
  const [id, flag] = fields;
  if (id?.tag !== TAG.oid || fields.at(-1)?.tag !== TAG.octets) throw malformed();
  return flag?.tag === TAG.boolean && list[flag.contentStart] !== 0;
}

function checkNoRepeats(list: Buffer, extensions: Span[]): void {
  if (extensions.length < 2) return;
  const ids = extensions.map(({ contentStart }) => {
    return list.toString('latin1', contentStart, spanAt(list, contentStart).end);
  });
  if (new Set(ids).size < ids.length) throw new Error('one of its entries has an extension twice');
}

function hasSerial(list: Buffer, { serial }: Entry, wanted: Buffer): boolean {
  // Serial numbers nearly always differ in their last byte, which is the cheapest to compare.
  if (list[serial.contentEnd - 1] !== wanted.at(-1)) return false;
  return wanted.compare(list, serial.contentStart, serial.contentEnd) === 0;
}

export class CrlEntries {
  /** The first critical extension of an entry that is not understood. It spoils the whole CRL. */
  readonly unknownCritical: string | undefined;
  readonly #list: Buffer;
  readonly #crlIssuer: DistinguishedName;
  /** A batch asks about the same few certificates again and again. */
  readonly #found = new Map<string, Revocation | undefined>();

  /** `list` is the DER of revokedCertificates. Throws a plain error if an entry is malformed. */
  constructor(list: Buffer, crlIssuer: DistinguishedName) {
    this.#list = list;
    this.#crlIssuer = crlIssuer;
    const spoiler = this.#checkAll();
    this.unknownCritical = spoiler && this.#extensionsOf(spoiler).unknownCritical(UNDERSTOOD)[0];
  }

  /** What the CRL says of the certificate. In a delta CRL, the reason may be `removeFromCRL`. */
  find(certificate: Certificate): Revocation | undefined {
    const { fingerprint } = certificate;
    if (!this.#found.has(fingerprint)) this.#found.set(fingerprint, this.#search(certificate));
    return this.#found.get(fingerprint);
  }

  /** Checks every entry, and gives the first with a critical extension that is not understood. */
  #checkAll(): Entry | undefined {
    const list = this.#list;
    let spoiler: Entry | undefined;
    for (const entry of entriesIn(list)) {
      checkNoRepeats(list, entry.extensions);
      for (const extension of entry.extensions) {
        const spoils = isCritical(list, extension) && !isUnderstood(packedIdOf(list, extension));
        if (spoils) spoiler ??= entry;
      }
    }
    return spoiler;
  }

  #search(certificate: Certificate): Revocation | undefined {
    const list = this.#list;
    // Most certificates are not revoked, and a plain search for the bytes shows that soonest.
    if (!list.includes(frame(TAG.integer, certificate.fields.serial))) return undefined;
    const namesIssuer = (extension: Span): boolean => {
      return packedIdOf(list, extension) === PACKED.certificateIssuer;
    };
    let removal: Revocation | undefined;
    let lastNaming: Entry | undefined;
    for (const entry of entriesIn(list)) {
      if (entry.extensions.some(namesIssuer)) lastNaming = entry;
      if (!hasSerial(list, entry, certificate.fields.serial)) continue;
      if (!this.#isIssuerOf(certificate, lastNaming)) continue;
      const revocation = this.#revocationIn(entry);
      if (revocation.reason !== 'removeFromCRL') return revocation;
      removal = revocation;
    }
    return removal;
  }

  /**
   * In an indirect CRL, an entry names its certificate's issuer, for those after it too. Until one
   * does, that is the CRL's own issuer. A name that cannot be read must not hide a revocation.
   */
  #isIssuerOf({ fields }: Certificate, naming: Entry | undefined): boolean {
    if (!naming) return fields.issuer.key === this.#crlIssuer.key;
    const names = attempt(() => {
      return this.#extensionsOf(naming).get(id_ce_certificateIssuer, CertificateIssuer);
    });
    return !names || shareName(readGeneralNames(names), [directoryName(fields.issuer)]);
  }

  /** An entry whose details cannot be read still revokes, with no reason that could spare it. */
  #revocationIn(entry: Entry): Revocation {
    const date = timeOf(this.#list, entry.date);
    const detailed = attempt(() => {
      const extensions = this.#extensionsOf(entry);
      return revocationOf(date, extensions.get(id_ce_cRLReasons, CRLReason)?.reason, extensions);
    });
    return detailed ?? { since: date, reason: 'unspecified' };
  }

  #extensionsOf({ whole }: Entry): ExtensionList {
    const { crlEntryExtensions } = decode(bytesOf(this.#list, whole), RevokedCertificate);
    return new ExtensionList(crlEntryExtensions);
  }
}
