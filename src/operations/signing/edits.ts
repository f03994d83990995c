// What is done to a package's files before it is signed.
import type { OpenOptions } from '../../formats/open.ts';
import type { InnerFiles } from '../inner/inner-files.ts';
import type { Settings } from '../options/check.ts';
import { PARTS } from '../options/parts.ts';

export async function loadExclusions({
  exclude,
}: Settings<'sign'>): Promise<OpenOptions['excluded']> {
  if (exclude.length === 0) return undefined;
  const { exclusions } = await PARTS.exclude();
  return exclusions(exclude);
}

export async function loadInnerFiles(settings: Settings<'sign'>): Promise<InnerFiles | undefined> {
  if (settings.inner.length === 0 && settings.innerCommand === undefined) return undefined;
  const { InnerFiles } = await PARTS.inner();
  return InnerFiles.of(settings);
}
