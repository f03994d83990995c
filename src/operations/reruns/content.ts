// Tells whether two signed packages hold the same. Each run signs to other bytes, and a build that
// runs again has new times and perhaps a new order, so their own hashes say nothing.
import { basename, join } from 'node:path';
import { InputFile } from '../../archive/files/input-file.ts';
import { kindOf } from '../../archive/files/sniff.ts';
import { TemporaryFolder } from '../../archive/files/temporary.ts';
import { ZipArchive } from '../../archive/zip/zip-archive.ts';
import type { Limits } from '../../core/limits.ts';
import type { FormatName } from '../../core/report.ts';
import { unsign } from '../unsign.ts';

async function describeFile(path: string, limits: Limits): Promise<string> {
  using file = new InputFile(path);
  if (kindOf(file) !== 'zip') return file.digest('sha256').toString('hex');
  using archive = new ZipArchive(file, { limits });
  const digests = await archive.digests(['sha256']);
  const lines = archive.names.map((name) => `${digests.of(name, 'sha256')} ${name}`);
  return JSON.stringify(lines.sort());
}

/**
 * A text that is equal for two packages when they differ in nothing but their signatures.
 * Undefined if the signatures cannot be taken out.
 */
export async function describeContent(
  path: string,
  { format, limits }: { format: FormatName | undefined; limits: Limits },
): Promise<string | undefined> {
  using folder = new TemporaryFolder();
  const output = join(folder.path, basename(path));
  const { ok } = await unsign(path, { format, limits, output });
  return ok ? await describeFile(output, limits) : undefined;
}
