import type { HashName } from '../../core/algorithms.ts';
import type { Meter, Sink } from '../archive.ts';
import { Digester } from '../digests/digester.ts';
import { type Secret, SecretSearch } from '../secrets/secrets.ts';
import type { Content } from '../zip/new-entries.ts';

/** One pass over a folder's files. It digests and searches the very bytes that are read of them. */
export class FolderPass {
  /** For each hash, the digests by name. */
  readonly digests: Map<HashName, Map<string, string>>;
  readonly secrets: { name: string; secret: Secret }[] = [];
  readonly #hashes: readonly HashName[];
  readonly #findSecrets: boolean;
  readonly #meter: Meter | undefined;

  constructor(hashes: readonly HashName[], findSecrets: boolean, meter: Meter | undefined) {
    this.digests = new Map(hashes.map((hash) => [hash, new Map<string, string>()]));
    this.#hashes = hashes;
    this.#findSecrets = findSecrets;
    this.#meter = meter;
  }

  /** The same content, which joins the results when it has been read. */
  watch(name: string, content: Content): Content {
    const { size } = content;
    const digester = new Digester(this.#hashes, size);
    const search = this.#findSecrets ? new SecretSearch(name, size) : undefined;
    const update: Sink = (chunk) => {
      digester.update(chunk);
      search?.update(chunk);
      this.#meter?.advance(chunk.length);
    };
    const finish = (): void => this.#record(name, digester.finish(), search?.found);
    return {
      size,
      read() {
        const bytes = content.read();
        update(bytes);
        finish();
        return bytes;
      },
      *chunks() {
        for (const chunk of content.chunks()) {
          update(chunk);
          yield chunk;
        }
        finish();
      },
    };
  }

  #record(name: string, digests: readonly string[], secret: Secret | undefined): void {
    this.#hashes.forEach((hash, index) => this.digests.get(hash)?.set(name, digests[index] ?? ''));
    if (secret) this.secrets.push({ name, secret });
  }
}
