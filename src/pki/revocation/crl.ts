// Reads a certificate revocation list (RFC 5280 5).
import { AsnPropTypes } from '@peculiar/asn1-schema';
import * as x509 from '@peculiar/asn1-x509';
import { asBuffer } from '../../core/bytes.ts';
import type { Certificate } from '../certificates/certificate.ts';
import type { DistinguishedName } from '../certificates/distinguished-name.ts';
import { ExtensionList } from '../certificates/extension-list.ts';
import { KEY_USAGE } from '../certificates/extensions.ts';
import { readName } from '../certificates/names.ts';
import { allowsUsage } from '../certificates/usage.ts';
import { contentOf, fieldsOf, frame, TAG, tagOf } from '../encoding/der.ts';
import { openEnvelope } from '../encoding/envelope.ts';
import { decode, defineSchema } from '../encoding/schema.ts';
import { isSignedBy, type Signed } from '../encoding/signed.ts';
import { integerOf, isTime, timeOf } from '../encoding/values.ts';
import { CrlEntries } from './crl-entries.ts';
import { type CrlScope, readScope } from './crl-scope.ts';
import type { Period, Revocation } from './status.ts';

/** For a file and for a download alike. It leaves room for 100 MB of entries in PEM. */
export const MAX_CRL_BYTES = 256 * 2 ** 20;

/** X.509 9.5.2.8: the CRL keeps the certificates that expired at this time or later. */
const EXPIRED_CERTS_ON_CRL = '2.5.29.60';

const UNDERSTOOD = [
  x509.id_ce_authorityKeyIdentifier,
  x509.id_ce_cRLNumber,
  x509.id_ce_deltaCRLIndicator,
  x509.id_ce_issuingDistributionPoint,
];

/**
 * A TBSCertList without its entries. The library's own schema takes whatever follows thisUpdate
 * for the nextUpdate, and so loses the extensions of a CRL that has none.
 */
class CrlHeader {
  version?: number;
  signature!: x509.AlgorithmIdentifier;
  issuer!: x509.Name;
  thisUpdate!: x509.Time;
  nextUpdateUtc?: Date;
  nextUpdateGeneralized?: Date;
  crlExtensions?: x509.Extensions;
}
defineSchema(CrlHeader, {
  version: { type: AsnPropTypes.Integer, optional: true },
  signature: { type: x509.AlgorithmIdentifier },
  issuer: { type: x509.Name },
  thisUpdate: { type: x509.Time },
  nextUpdateUtc: { type: AsnPropTypes.UTCTime, optional: true },
  nextUpdateGeneralized: { type: AsnPropTypes.GeneralizedTime, optional: true },
  crlExtensions: { type: x509.Extensions, context: 0, optional: true },
});

/** The entries are the SEQUENCE that follows a time. A CRL that revokes nothing has none. */
function splitBody(body: Buffer): { header: CrlHeader; list: Buffer } {
  const fields = fieldsOf(body);
  const list = fields.find((field, index) => {
    return tagOf(field) === TAG.sequence && isTime(tagOf(fields[index - 1]));
  });
  const others = fields.filter((field) => field !== list);
  return {
    header: decode(frame(TAG.sequence, ...others), CrlHeader),
    list: list ?? frame(TAG.sequence),
  };
}

/** A CRL's number has up to 20 bytes, which is more than the library's schema keeps. */
function readNumber(integer: Buffer): bigint {
  return integerOf(contentOf(integer));
}

export class Crl implements Period {
  readonly der: Uint8Array;
  readonly issuer: DistinguishedName;
  readonly authorityKeyId: Buffer | undefined;
  readonly signed: Signed;
  readonly thisUpdate: Date;
  readonly nextUpdate: Date | undefined;
  readonly scope: CrlScope;
  readonly number: bigint | undefined;
  /** Only a delta CRL has this: the number of the oldest complete CRL that it adds to. */
  readonly baseNumber: bigint | undefined;
  /**
   * A critical extension that is not understood. With one, absence from the list proves nothing.
   */
  readonly unknownCritical: string | undefined;
  readonly #keepsExpiredSince: Date;
  readonly #entries: CrlEntries;
  /** Checking the signature hashes the whole list, so it is done once for each signer. */
  readonly #signers = new Map<string, boolean>();

  /** Throws a plain error if `der` is malformed. */
  constructor(der: Uint8Array) {
    const { signed } = openEnvelope(asBuffer(der));
    const { header, list } = splitBody(signed.data);
    const extensions = new ExtensionList(header.crlExtensions);
    this.der = der;
    this.issuer = readName(header.issuer);
    this.authorityKeyId = extensions.authorityKeyId();
    this.signed = signed;
    this.thisUpdate = header.thisUpdate.getTime();
    this.nextUpdate = header.nextUpdateUtc ?? header.nextUpdateGeneralized;
    this.scope = readScope(extensions, this.issuer);
    this.number = extensions.read(x509.id_ce_cRLNumber, readNumber);
    this.baseNumber = extensions.read(x509.id_ce_deltaCRLIndicator, readNumber);
    this.#keepsExpiredSince = extensions.read(EXPIRED_CERTS_ON_CRL, timeOf) ?? this.thisUpdate;
    this.#entries = new CrlEntries(list, this.issuer);
    const [unknownCritical] = extensions.unknownCritical(UNDERSTOOD);
    this.unknownCritical = unknownCritical ?? this.#entries.unknownCritical;
  }

  get isDelta(): boolean {
    return this.baseNumber !== undefined;
  }

  /** Whether `signer` has the name of this CRL's issuer, may sign CRLs, and signed this one. */
  isSignedBy(signer: Certificate): boolean {
    if (signer.fields.subject.key !== this.issuer.key) return false;
    if (!allowsUsage(signer, KEY_USAGE.crlSign)) return false;
    const known = this.#signers.get(signer.fingerprint);
    const isSigner = known ?? isSignedBy(this.signed, signer.publicKey);
    this.#signers.set(signer.fingerprint, isSigner);
    return isSigner;
  }

  /** Whether key identifiers show that another key of the issuer made it, as after a rollover. */
  isFromOtherKeyThan({ fields }: Certificate): boolean {
    if (!this.authorityKeyId || !fields.authorityKeyId) return false;
    return !this.authorityKeyId.equals(fields.authorityKeyId);
  }

  revocationOf(certificate: Certificate): Revocation | undefined {
    const entry = this.#entries.find(certificate);
    return entry?.reason === 'removeFromCRL' ? undefined : entry;
  }

  /** Whether it says that the certificate is no longer on hold. */
  releases(certificate: Certificate): boolean {
    return this.#entries.find(certificate)?.reason === 'removeFromCRL';
  }

  /** RFC 5280 3.3: a CA may drop a revoked certificate from its CRL once it has expired. */
  mayHaveDropped({ notAfter }: Certificate): boolean {
    return notAfter < this.#keepsExpiredSince && notAfter < this.thisUpdate;
  }

  /** RFC 5280 5.2.4: whether this is a delta CRL that brings `base` up to date. */
  updates(base: Crl): boolean {
    if (this.baseNumber === undefined || this.number === undefined) return false;
    if (base.isDelta || base.number === undefined) return false;
    const isSameList = base.issuer.key === this.issuer.key && base.scope.id === this.scope.id;
    return isSameList && this.baseNumber <= base.number && base.number < this.number;
  }
}

const parsed = new WeakMap<Uint8Array, Crl>();

/** Reads each CRL once, since a batch applies the same ones to every signature. */
export function readCrl(der: Uint8Array): Crl {
  const crl = parsed.get(der) ?? new Crl(der);
  parsed.set(der, crl);
  return crl;
}
