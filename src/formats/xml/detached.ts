import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { PacksealError, usage } from '../../core/errors.ts';
import { parseWithIds } from '../../xmldsig/transforms.ts';
import * as format from '../format.ts';
import { examineParsed, oneSignatureOnly, signing, type XmlSource } from './common.ts';
import { readSmallFile } from './resolver.ts';
import { signDetached, writerFor } from './write.ts';

/** Any file, with its signature in a file beside it. */
export class DetachedFormat implements format.Format {
  readonly name = 'xml';
  readonly extension = format.DETACHED_SUFFIX;
  readonly #source: XmlSource;

  constructor(source: XmlSource) {
    this.#source = source;
  }

  examine(job: format.ExamineJob): Promise<format.Examination> {
    const { file, limits } = this.#source;
    const path = file.path + format.DETACHED_SUFFIX;
    if (!existsSync(path)) return Promise.resolve({ signatures: [], problems: [] });
    const name = basename(path);
    return examineParsed(
      () => ({
        ...parseWithIds(readSmallFile(path, limits), name, limits),
        name,
        limits,
        path,
        subject: file.path,
      }),
      job,
    );
  }

  async sign({ output, author, distributor, replace }: format.SignJob): Promise<format.Signing> {
    if (distributor) throw oneSignatureOnly();
    const [name, exists] = [basename(output.path), existsSync(output.path)];
    if (exists && !replace)
      throw new PacksealError(
        'already-signed',
        `${output.path} exists. Use --replace to overwrite it, or choose another --output.`,
      );
    const writer = writerFor(author);
    output.append(await signDetached(writer, this.#source.file));
    return signing(name, writer, exists ? [name] : []);
  }

  countersign(): never {
    throw oneSignatureOnly();
  }

  unsign(): never {
    throw usage('A detached signature is a file of its own. Delete that file.');
  }
}
