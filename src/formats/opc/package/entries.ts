// What the two lists of a package have in common: its content types and its relationships.
import { findAll, prefixOf, type XmlElement } from '../../../xml/tree.ts';

/**
 * The entries of a list. Markup of other namespaces is ignored (rule O6.11). But some consumers go
 * by local names alone, so anything that they could take for an entry or its attribute is refused.
 */
export function entriesOf(
  root: XmlElement,
  local: string,
  attributes: readonly string[],
  refuse: (what: string) => Error,
): XmlElement[] {
  const names = attributes.map((name) => name.toLowerCase());
  const entries = findAll(root, (element) => element.local.toLowerCase() === local.toLowerCase());
  for (const entry of entries) {
    if (entry.local !== local || entry.uri !== root.uri || entry.parent !== root) {
      throw refuse(`has a misplaced or foreign ${entry.name}`);
    }
    const twin = entry.attributes.find(
      (item) => names.includes(item.local.toLowerCase()) && !attributes.includes(item.name),
    );
    if (twin) throw refuse(`has a ${local} with the look-alike attribute ${twin.name}`);
  }
  return entries;
}

/** The name for a new entry of `root`, with whatever prefix the document uses. */
export function entryName(root: XmlElement, local: string): string {
  const prefix = prefixOf(root);
  return prefix ? `${prefix}:${local}` : local;
}
