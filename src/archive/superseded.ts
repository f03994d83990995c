// The earlier calls of an Archive, until their last callers have moved.
import type { HashName } from '../core/algorithms.ts';
import type { Changes, Digests, NewFiles } from './archive.ts';
import type { OutputFile } from './files/output-file.ts';

export interface Unfinished {
  add(files: NewFiles): Unfinished;
  finish(): void;
}

export abstract class Superseded {
  wanted: HashName[] = [];
  last: Digests | undefined;
  abstract digests(hashes: Iterable<HashName>): Promise<Digests>;
  abstract copyTo(output: OutputFile, changes: Changes): Promise<void>;
  want(hash: HashName): void {
    this.wanted.push(hash);
  }
  async digestAll(hashes: Iterable<HashName>): Promise<void> {
    this.last = await this.digests([...hashes, ...this.wanted]);
  }
  digest(name: string, hash: HashName): string {
    return (this.last as Digests).of(name, hash);
  }
  rewrite(output: OutputFile, changes: Changes, hashes?: Iterable<HashName>): Promise<Unfinished> {
    return new Promise((ready, fail) => {
      const append = (digests: Digests): Promise<NewFiles> =>
        new Promise((finish) => {
          this.last = digests;
          const all: (readonly [string, Uint8Array])[] = [];
          const zip: Unfinished = {
            add: (files) => (all.push(...files), zip),
            finish: () => finish(all),
          };
          ready(zip);
        });
      output.pending = this.copyTo(output, { ...changes, hashes, append });
      output.pending.catch(fail);
    });
  }
}
