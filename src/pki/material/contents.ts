// What one file or value holds. No message quotes any of it.
import type { Material } from '../../core/algorithms.ts';
import { clauseOf, PacksealError } from '../../core/errors.ts';
import { Certificate, distinct } from '../certificates/certificate.ts';
import { unwrap } from '../encoding/armor.ts';
import { attempt } from '../encoding/attempt.ts';
import { ON_DEMAND } from '../on-demand.ts';
import { describeItem, type Item, itemOf, itemsInBundle } from './items.ts';
import { readSource, type SourceRules } from './source.ts';

export type ItemOf<Kind> = Item & { kind: Kind };

export class Contents {
  /** Names the file or the value in messages. */
  readonly label: string;
  #items: Item[];

  private constructor(label: string, bytes: Buffer) {
    this.label = label;
    this.#items = this.reading(() => unwrap(bytes).map(itemOf));
  }

  /** `what` names the option that `material` was given for. A PKCS#12 file stays closed. */
  static async read(material: Material, what: string, rules?: SourceRules): Promise<Contents> {
    const { bytes, label } = await readSource(material, what, rules);
    const contents = new Contents(label, bytes);
    await contents.#openBundles();
    return contents;
  }

  /** Puts the keys and certificates of each PKCS#12 file in its place. */
  async unlock(password: string | undefined): Promise<void> {
    if (this.all('pkcs12').length === 0) return;
    const { openPkcs12 } = await ON_DEMAND.pkcs12();
    this.#items = this.#items.flatMap((item) => {
      if (item.kind !== 'pkcs12') return item;
      return this.reading(() => openPkcs12(item.der, this.label, password));
    });
  }

  all<Kind extends Item['kind']>(kind: Kind): ItemOf<Kind>[] {
    return this.#items.filter((item): item is ItemOf<Kind> => item.kind === kind);
  }

  certificates(): Certificate[] {
    const items = this.all('certificate');
    return distinct(this.reading(() => items.map(({ der }) => new Certificate(der))));
  }

  /** The error for a file that holds something other than what is `wanted`. */
  lacks(wanted: string): PacksealError {
    const found = [...new Set(this.#items.map(describeItem))].join(' and ') || 'nothing';
    return new PacksealError(
      'unusable-material',
      `${this.label} holds ${found}, where ${wanted} is needed. ` +
        'Check that it is the right file or secret.',
    );
  }

  /** Runs a reader, and words its failure as one of this file. */
  reading<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw this.#unreadable(error);
    }
  }

  /** Puts the certificates and CRLs of each PKCS#7 bundle in its place. */
  async #openBundles(): Promise<void> {
    if (this.all('pkcs7').length === 0) return;
    const { readSignedData } = await ON_DEMAND.pkcs7();
    this.#items = this.#items.flatMap((item) => {
      if (item.kind !== 'pkcs7') return item;
      return itemsInBundle(attempt(() => readSignedData(item.der)));
    });
  }

  #unreadable(error: unknown): PacksealError {
    if (!(error instanceof PacksealError)) {
      return new PacksealError(
        'unusable-material',
        `${this.label} cannot be read: ${clauseOf(error)}. Copy or export it again, whole.`,
      );
    }
    if (error.code !== 'malformed-certificate') return error;
    return new PacksealError(error.code, `${this.label} cannot be read. ${error.message}`);
  }
}
