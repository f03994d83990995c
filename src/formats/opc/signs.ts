// What the table of formats needs to know of Open Packaging before its code is loaded.
import type { Archive } from '../../archive/archive.ts';

export const PRESET_NAMES = ['vsix', 'office', 'hlkx', '3mf', 'pqx', 'opc'] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

type Named = Pick<Archive, 'names'>;

/** The content types, whole or as the pieces of an interleaved part. */
const CONTENT_TYPES = /^\[Content_Types\]\.xml(\/|$)/i;
const QUERY_AT_THE_ROOT = /^[^/]+\.(pq|m)$/i;

export function isOpenPackaging({ names }: Named): boolean {
  return names.some((name) => CONTENT_TYPES.test(name));
}

/** A Power BI connector: a `.pqx`, or a `.mez`, which has no content types yet. */
export function isConnector({ names }: Named): boolean {
  return names.some((name) => QUERY_AT_THE_ROOT.test(name));
}
