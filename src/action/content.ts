import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { PackageReport } from '../core/report.ts';
import { describeFiles } from '../operations/inputs/files.ts';
import type { CommonOptions } from '../operations/options/options.ts';
import { unsign } from '../operations/unsign.ts';
import { temporaryFolder } from './runner.ts';

export async function sha256Of(stream: AsyncIterable<unknown>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of stream) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** A text that is equal for two verified packages when they differ in nothing but their signatures. */
export async function describeContent(
  { path, format }: PackageReport,
  options: CommonOptions,
): Promise<string | undefined> {
  const folder = temporaryFolder();
  const output = join(folder, 'unsigned');
  try {
    if (!(await unsign(path, { ...options, format, output })).ok) return undefined;
    return await (format === 'xml'
      ? sha256Of(createReadStream(output))
      : describeFiles(output, options));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
