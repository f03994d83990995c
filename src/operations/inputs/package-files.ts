import { limitsOf } from '../../core/limits.ts';
import { isFile } from '../../core/paths.ts';
import { openForWriting } from '../../formats/open.ts';
import type { CommonOptions } from '../options/options.ts';

/**
 * Every file on disk that a package consists of, with `path` first. That is `path` alone, except
 * for a ClickOnce manifest. Throws if such a manifest lists a file that is not there.
 */
export async function filesOfPackage(
  path: string,
  { format, limits }: Pick<CommonOptions, 'format' | 'limits'> = {},
): Promise<string[]> {
  if (!isFile(path)) return [path];
  using opened = await openForWriting(path, { format, limits: limitsOf(limits) });
  return [path, ...(opened.format.companionPaths?.() ?? [])];
}
