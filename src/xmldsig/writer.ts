// Signature generation (XML Signature, section 3.1). Markup is written in canonical form, so nothing is parsed again.
import { createHash } from 'node:crypto';
import type { SigningHash } from '../core/algorithms.ts';
import type { TimestampSummary } from '../core/report.ts';
import type { Identity } from '../pki/signing/identity.ts';
import { escapeAttribute, tag } from '../xml/markup.ts';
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
  type?: string;
  /** Transform elements. */
  transforms?: string;
}

export function transform(algorithm: string, parameters = ''): string {
  return tag('Transform', { Algorithm: algorithm }, parameters);
}

/** The canonical form of a child of Signature, when Signature declares the default namespace and no other. */
export function standalone(markup: string): string {
  return markup.replace(/^<[\w:]+/, `$& xmlns="${DS}"`);
}

/** Collects the parts of one Signature element, in the schema's order. */
export class SignatureWriter {
  readonly signatory: Signatory;
  readonly style: Style;
  readonly #newline: string;
  readonly #beforeDigest: string;
  /** Of the token that `fetchTimestamp` got. */
  timestamp: TimestampSummary | undefined;
  #signedInfo = '';
  #value: Uint8Array = new Uint8Array();

  constructor(signatory: Signatory, style: Style) {
    this.signatory = signatory;
    this.style = style;
    this.#newline = style.breaks ? '\n' : '';
    this.#beforeDigest = `${tag('DigestMethod', { Algorithm: style.digestUri ?? DIGEST_URIS[style.hash] })}${this.#newline}<DigestValue>`;
  }

  digest(content: string | Uint8Array): string {
    return createHash(this.style.hash).update(content).digest('base64');
  }

  reference(uri: string, digest: string, { type, transforms }: ReferenceOptions = {}): string {
    const n = this.#newline;
    const start = `<Reference${type ? ` Type="${type}"` : ''} URI="${escapeAttribute(uri)}">${n}`;
    const steps = transforms ? `<Transforms>${n}${transforms}${n}</Transforms>${n}` : '';
    return `${start}${steps}${this.#beforeDigest}${digest}</DigestValue>${n}</Reference>${n}`;
  }

  /** Builds SignedInfo around the references and has it signed: the one call to the key store. */
  async sign(references: string): Promise<void> {
    const { hash, canonicalization } = this.style;
    const { identity } = this.signatory;
    const methods = [
      tag('CanonicalizationMethod', { Algorithm: canonicalization }),
      tag('SignatureMethod', {
        Algorithm: this.style.methodUri ?? methodUri({ keyType: identity.keyType, hash }),
      }),
    ];
    this.#signedInfo = `${this.#newline}${methods.join(this.#newline)}${this.#newline}${references}`;
    this.#value = await identity.sign(
      Buffer.from(tag('SignedInfo', { xmlns: DS }, this.#signedInfo)),
      hash,
    );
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

  /** The leaf comes first. Empty if there is nothing to put in it. */
  keyInfo(withCertificates = true): string {
    const { identity, crls, ocsp } = this.signatory;
    const items = [
      ...(withCertificates ? identity.chain : []).map(({ der }) =>
        tag('X509Certificate', {}, this.base64(der)),
      ),
      ...crls.map((crl) => tag('X509CRL', {}, this.base64(crl))),
      ...ocsp.map((response) => tag('OCSPResponse', { xmlns: DS11 }, this.base64(response))),
    ];
    return items.length === 0
      ? ''
      : this.#block('KeyInfo', {}, [this.#block('X509Data', {}, items)]);
  }

  #block(
    name: string,
    attributes: Record<string, string | undefined>,
    children: readonly string[],
  ): string {
    return tag(
      name,
      attributes,
      children.reduce(
        (text, child) => (child ? text + child + this.#newline : text),
        this.#newline,
      ),
    );
  }

  /** The Signature element. `rest` is its KeyInfo and Objects. */
  element(id: string | undefined, rest: readonly string[]): string {
    return this.#block('Signature', { xmlns: DS, Id: id }, [
      tag('SignedInfo', {}, this.#signedInfo),
      this.valueElement,
      ...rest,
    ]);
  }
}
