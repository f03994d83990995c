// Signature generation (XML Signature, section 3.1). Markup is written in canonical form, so
// nothing needs to be parsed again.
import { createHash } from 'node:crypto';
import type { SigningHash } from '../core/algorithms.ts';
import type { TimestampSummary } from '../core/report.ts';
import type { Identity } from '../pki/signing/identity.ts';
import { type Attributes, escapeAttribute, tag } from '../xml/markup.ts';
import { DIGEST_URIS, DS, DS11, methodUri } from './algorithms.ts';

/** Who signs, and what goes with the signature. */
export interface Signatory {
  identity: Identity;
  crls: readonly Uint8Array[];
  ocsp: readonly Uint8Array[];
  /** Fetches an RFC 3161 token for the bytes. Absent unless the user asked for a timestamp. */
  timestamp?: (
    data: Uint8Array,
    hash: SigningHash,
  ) => Promise<{ token: Uint8Array; summary: TimestampSummary | undefined }>;
}

export interface Style {
  hash: SigningHash;
  canonicalization: string;
  /** Whether elements and base64 get line breaks. Microsoft's verifier takes none. */
  breaks: boolean;
  /** A vendor's own identifiers, to be written in place of the standard ones for `hash`. */
  digestUri?: string;
  methodUri?: string;
}

export interface ReferenceOptions {
  id?: string;
  type?: string;
  /** Transform elements. */
  transforms?: string;
}

export function transform(algorithm: string, parameters = ''): string {
  return tag('Transform', { Algorithm: algorithm }, parameters);
}

/** The canonical form of a child of a Signature that declares the default namespace alone. */
export function standalone(markup: string): string {
  return markup.replace(/^<[\w:]+/, `$& xmlns="${DS}"`);
}

/** Collects the parts of one Signature element, in the schema's order. */
export class SignatureWriter {
  readonly signatory: Signatory;
  readonly style: Style;
  /** Describes the token that `fetchTimestamp` got. */
  timestamp: TimestampSummary | undefined;
  readonly #newline: string;
  /** The markup on each side of a digest, which is the same for thousands of references. */
  readonly #beforeDigest: string;
  readonly #afterDigest: string;
  /** What the SignedInfo element holds. */
  #signedInfo = '';
  #value: Uint8Array = new Uint8Array();

  constructor(signatory: Signatory, style: Style) {
    this.signatory = signatory;
    this.style = style;
    this.#newline = style.breaks ? '\n' : '';
    const method = tag('DigestMethod', { Algorithm: style.digestUri ?? DIGEST_URIS[style.hash] });
    this.#beforeDigest = [method, '<DigestValue>'].join(this.#newline);
    this.#afterDigest = ['</DigestValue>', '</Reference>', ''].join(this.#newline);
  }

  digest(content: string | Uint8Array): string {
    return createHash(this.style.hash).update(content).digest('base64');
  }

  reference(uri: string, digest: string, options?: ReferenceOptions): string {
    const id = options?.id ? ` Id="${options.id}"` : '';
    const type = options?.type ? ` Type="${options.type}"` : '';
    const start = `<Reference${id}${type} URI="${escapeAttribute(uri)}">${this.#newline}`;
    const transforms = options?.transforms
      ? this.#block('Transforms', {}, [options.transforms]) + this.#newline
      : '';
    return start + transforms + this.#beforeDigest + digest + this.#afterDigest;
  }

  /** Builds SignedInfo around the references and has it signed: the one call to the key store. */
  async sign(references: string): Promise<void> {
    const { hash, canonicalization } = this.style;
    const { identity } = this.signatory;
    const method = this.style.methodUri ?? methodUri({ keyType: identity.keyType, hash });
    const methods = this.#lines([
      tag('CanonicalizationMethod', { Algorithm: canonicalization }),
      tag('SignatureMethod', { Algorithm: method }),
    ]);
    this.#signedInfo = methods + references;
    const canonical = Buffer.from(tag('SignedInfo', { xmlns: DS }, this.#signedInfo));
    this.#value = await identity.sign(canonical, hash);
  }

  /** A token for `data`, if the user asked for a timestamp. */
  async fetchTimestamp(data: Uint8Array): Promise<Uint8Array | undefined> {
    const fetched = await this.signatory.timestamp?.(data, this.style.hash);
    this.timestamp = fetched?.summary;
    return fetched?.token;
  }

  get value(): Uint8Array {
    return this.#value;
  }

  base64(bytes: Uint8Array): string {
    const text = Buffer.from(bytes).toString('base64');
    return this.style.breaks ? `\n${text.replace(/.{1,76}/g, '$&\n')}` : text;
  }

  get valueElement(): string {
    return tag('SignatureValue', {}, this.base64(this.#value));
  }

  /** The X509Data element, with the leaf first. Empty if there is nothing to put in it. */
  x509Data(withCertificates = true): string {
    const { identity, crls, ocsp } = this.signatory;
    const chain = withCertificates ? identity.chain : [];
    const items = [
      ...chain.map(({ der }) => tag('X509Certificate', {}, this.base64(der))),
      ...crls.map((crl) => tag('X509CRL', {}, this.base64(crl))),
      ...ocsp.map((response) => tag('OCSPResponse', { xmlns: DS11 }, this.base64(response))),
    ];
    return items.length > 0 ? this.#block('X509Data', {}, items) : '';
  }

  /** A KeyInfo element around that X509Data, or else nothing. */
  keyInfo(withCertificates = true): string {
    const data = this.x509Data(withCertificates);
    return data && this.#block('KeyInfo', {}, [data]);
  }

  /** The Signature element. `rest` is its KeyInfo and Objects. */
  element(id: string | undefined, rest: readonly string[]): string {
    const signedInfo = tag('SignedInfo', {}, this.#signedInfo);
    return this.#block('Signature', { xmlns: DS, Id: id }, [
      signedInfo,
      this.valueElement,
      ...rest,
    ]);
  }

  /** Puts each child that is not empty on a line of its own, if the style has line breaks. */
  #lines(children: readonly string[]): string {
    let text = this.#newline;
    for (const child of children) if (child) text += child + this.#newline;
    return text;
  }

  #block(name: string, attributes: Attributes, children: readonly string[]): string {
    return tag(name, attributes, this.#lines(children));
  }
}
