// What the table of formats needs to know of Open Packaging before its code is loaded.
import type { Archive } from '../../archive/archive.ts';

export const PRESET_NAMES = ['vsix', 'office', 'hlkx', '3mf', 'opc'] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

/** The content types, whole or as the pieces of an interleaved part. */
const CONTENT_TYPES = /^\[Content_Types\]\.xml(\/|$)/i;

export function isOpenPackaging({ names }: Pick<Archive, 'names'>): boolean {
  return names.some((name) => CONTENT_TYPES.test(name));
}
