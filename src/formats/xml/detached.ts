import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { PacksealError, usage } from '../../core/errors.ts';
import { DETACHED_SUFFIX } from '../../core/paths.ts';
import { option } from '../../core/spelling.ts';
import { parseWithIds } from '../../xmldsig/transforms.ts';
import type { FileSource } from '../file-source.ts';
import * as format from '../format.ts';
import { checkSignatureCount, checkWrittenSignature } from '../signature-file.ts';
import { examineParsed, oneSignatureOnly, signing } from './common.ts';
import type { SignedDocument } from './examine.ts';
import { readSmallFile } from './resolver.ts';
import { signDetached, writerFor } from './write.ts';

/** Any file, with its signature in a file beside it. */
export class DetachedFormat implements format.Format {
  readonly name = 'xml';
  readonly extension = DETACHED_SUFFIX;
  readonly #source: FileSource;

  constructor(source: FileSource) {
    this.#source = source;
  }

  #parse(path: string): SignedDocument {
    const { file, limits } = this.#source;
    const name = basename(path);
    const parsed = parseWithIds(readSmallFile(path, limits), name, limits);
    return { ...parsed, name, limits, path, subject: file.path };
  }

  examine(job: format.ExamineJob): Promise<format.Examination> {
    const path = this.#source.file.path + DETACHED_SUFFIX;
    if (!existsSync(path)) return Promise.resolve({ signatures: [], problems: [] });
    return examineParsed(() => this.#parse(path), job);
  }

  async sign({ output, author, distributor, replace }: format.SignJob): Promise<format.Signing> {
    if (distributor) throw oneSignatureOnly();
    const { file, limits } = this.#source;
    const name = basename(output.path);
    const exists = existsSync(output.path);
    if (exists && !replace) {
      const message =
        `${output.path} exists. ` +
        `Use ${option('replace')} to overwrite it, or choose another ${option('output')}.`;
      throw new PacksealError('already-signed', message);
    }
    checkSignatureCount(1, limits);
    const writer = writerFor(author);
    const bytes = await signDetached(writer, file);
    checkWrittenSignature(writer, bytes, name, limits);
    output.append(bytes);
    return signing(name, writer, exists ? [name] : []);
  }

  countersign(): never {
    throw oneSignatureOnly();
  }

  unsign(): never {
    throw usage('A detached signature is a file of its own. Delete that file.');
  }
}
