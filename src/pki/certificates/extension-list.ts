import {
  AuthorityKeyIdentifier,
  type Extension,
  id_ce_authorityKeyIdentifier,
} from '@peculiar/asn1-x509';
import { clauseOf } from '../../core/errors.ts';
import { decode, type Schema } from '../encoding/schema.ts';

/** The extensions of a certificate, a CRL or its entry, an OCSP response or a timestamp. */
export class ExtensionList {
  readonly #extensions = new Map<string, Extension>();

  /** Throws a plain error if an extension appears twice, as do the readers if one is malformed. */
  constructor(extensions: readonly Extension[] = []) {
    for (const extension of extensions) {
      const id = extension.extnID;
      if (this.#extensions.has(id)) throw new Error(`it has the extension ${id} twice`);
      this.#extensions.set(id, extension);
    }
  }

  /** The value of an extension as it is encoded. */
  bytes(id: string): Buffer | undefined {
    const extension = this.#extensions.get(id);
    return extension && Buffer.from(extension.extnValue.buffer);
  }

  /** The value of an extension, read by its schema. */
  get<T extends object>(id: string, schema: Schema<T>): T | undefined {
    return this.read(id, (bytes) => decode(bytes, schema));
  }

  /** The items of an extension that is a list. There are none if it is absent. */
  items<T>(id: string, schema: Schema<T[]>): T[] {
    return [...(this.get(id, schema) ?? [])];
  }

  /** The value of an extension, read by a function. */
  read<T>(id: string, read: (bytes: Buffer) => T): T | undefined {
    const bytes = this.bytes(id);
    try {
      return bytes && read(bytes);
    } catch (error) {
      throw new Error(`in its extension ${id}, ${clauseOf(error)}`, { cause: error });
    }
  }

  /** The critical ones that are not among `known`. */
  unknownCritical(known: readonly string[]): string[] {
    const critical = [...this.#extensions.values()].filter((extension) => extension.critical);
    return critical.map(({ extnID }) => extnID).filter((id) => !known.includes(id));
  }

  authorityKeyId(): Buffer | undefined {
    const identifier = this.get(id_ce_authorityKeyIdentifier, AuthorityKeyIdentifier);
    return identifier?.keyIdentifier && Buffer.from(identifier.keyIdentifier.buffer);
  }
}
