import { glance } from '../../../xml/encoding.ts';
import type { OpcPackage } from './package.ts';

/** No tag that is looked for is this long, so no more is carried over to the next chunk. */
const LONGEST_TAG = 1 << 16;

/** Passes a part of any size to `search` as text, in stretches that cut no tag in two. */
export function searchText(pkg: OpcPackage, part: string, search: (text: string) => void): void {
  let unfinished = '';
  pkg.parts.stream(part, (chunk) => {
    const text = unfinished + glance(chunk);
    const lastTag = Math.max(text.lastIndexOf('<'), text.length - LONGEST_TAG, 0);
    search(text.slice(0, lastTag));
    unfinished = text.slice(lastTag);
  });
  search(unfinished);
}
