import { InputFile } from '../../archive/files/input-file.ts';
import { ZipArchive } from '../../archive/zip/zip-archive.ts';
import { limitsOf } from '../batch/batch.ts';
import type { CommonOptions } from '../options/options.ts';

/** A text that stands for a ZIP's names and content alone: a build that runs again has new times, and perhaps a new order. */
export async function describeFiles(path: string, { limits }: CommonOptions): Promise<string> {
  using file = new InputFile(path);
  using archive = new ZipArchive(file, { limits: limitsOf(limits) });
  await archive.digestAll(['sha256']);
  return JSON.stringify(
    archive.names.map((name) => `${archive.digest(name, 'sha256')} ${name}`).sort(),
  );
}
