// What the Action needs to know about a package's files.
import { InputFile } from '../../archive/files/input-file.ts';
import { ZipArchive } from '../../archive/zip/zip-archive.ts';
import { limitsOf } from '../../core/limits.ts';
import type { CommonOptions } from '../options/options.ts';

/**
 * A text that stands for a ZIP's names and content alone. A build that runs again has new times, and
 * perhaps a new order, so its bytes say nothing.
 */
export async function describeFiles(path: string, { limits }: CommonOptions): Promise<string> {
  using file = new InputFile(path);
  using archive = new ZipArchive(file, { limits: limitsOf(limits) });
  const digests = await archive.digests(['sha256']);
  const lines = archive.names.map((name) => `${digests.of(name, 'sha256')} ${name}`);
  return JSON.stringify(lines.sort());
}
