// What a signature leaves out, and what that means for this kind of package.
import { failure, warning } from '../../../core/errors.ts';
import { listSome } from '../../../core/text.ts';
import { notCovered } from '../../file-references.ts';
import type { Examined } from '../../format.ts';
import type { Asides } from '../office/asides.ts';
import type { Store } from '../office/bindings.ts';
import { isMacroType, leadsToMacros } from '../office/kinds.ts';
import type { OpcPackage } from '../package/package.ts';
import { type Relationship, type Selector, selects } from '../package/relationships.ts';
import type { PartUse } from '../part-digests.ts';
import { fileOf, sourceOf } from '../part-names.ts';
import type { Preset } from '../presets.ts';
import { ROOT } from '../vocabulary.ts';
import { isSignatureLink, type Located } from './locate.ts';

/** What is known of a package, whichever of its signatures is being judged. */
export interface Layout extends Located {
  pkg: OpcPackage;
  preset: Preset;
  /** The signatures' own parts: the empty origin, the signatures, and sound certificates. */
  machinery: ReadonlySet<string>;
  /** Entries that are unused space, and have nothing in them. */
  blanks: ReadonlySet<string>;
  asides: Asides;
  /** The stores of unsigned data that the document shows. */
  shown: ReadonlySet<Store>;
}

/** Fills in what `examined` covers, and adds a problem for each gap that matters. */
export function checkCoverage(layout: Layout, examined: Examined, uses: readonly PartUse[]): void {
  new Coverage(layout, examined, uses).report();
}

class Coverage {
  readonly #layout: Layout;
  readonly #examined: Examined;
  /** Parts that are signed in full, and those of which some relationships are. */
  readonly #whole = new Set<string>();
  readonly #selectors = new Map<string, Selector>();
  /** Uncovered parts that already have their error. */
  readonly #reported = new Set<string>();

  constructor(layout: Layout, examined: Examined, uses: readonly PartUse[]) {
    this.#layout = layout;
    this.#examined = examined;
    for (const { part, selector } of uses) {
      if (selector) this.#selectors.set(part, selector);
      else this.#whole.add(part);
    }
  }

  report(): void {
    const { pkg, preset, asides, blanks } = this.#layout;
    const parts = pkg.partNames;
    const gaps = parts.filter((part) => this.#hasGap(part));
    this.#examined.covered = parts.filter((part) => this.#isReferenced(part)).map(fileOf);
    this.#examined.uncovered = gaps.map(fileOf);

    for (const part of gaps) {
      if (preset.total || isMacroType(pkg.types.typeOf(part))) this.#reportUncovered(part);
    }
    const left = gaps.filter((part) => !this.#reported.has(part));
    this.#warnOfUnusual(left.filter((part) => !asides.parts.has(part) && !blanks.has(part)));
    this.#warnOfShown(left.filter((part) => this.#isShown(part)));
  }

  #isReferenced(part: string): boolean {
    return this.#whole.has(part) || this.#selectors.has(part);
  }

  #isShown(part: string): boolean {
    const store = this.#layout.asides.parts.get(part)?.store;
    return store !== undefined && this.#layout.shown.has(store);
  }

  /** Whether a part is to be listed as uncovered. A relationships part is judged by its entries. */
  #hasGap(part: string): boolean {
    const { pkg, preset, machinery } = this.#layout;
    const signedSource = this.#selectors.has(part) ? sourceOf(part) : undefined;
    const source = pkg.sourceOf(part) ?? signedSource;
    if (source === undefined) return !this.#whole.has(part) && !machinery.has(part);
    if (preset.total && this.#whole.has(part)) return false;
    return this.#examined.check.attempt(() => this.#judgeRelationships(part, source)) ?? false;
  }

  /** Reports the relationships that must be signed and are not. Returns whether others are not. */
  #judgeRelationships(part: string, source: string): boolean {
    const { pkg, preset } = this.#layout;
    const { list } = pkg.relationshipsIn(part);
    const content = list.filter((to) => !isSignatureLink(this.#layout, source, to));
    let hasGap = false;
    for (const relationship of content) {
      if (this.#isRequired(source, relationship)) this.#require(part, relationship);
      else if (!this.#isSigned(part, relationship)) hasGap ||= !this.#isExcused(relationship);
    }
    const isAllContent = list.length > 0 && content.length === list.length;
    return hasGap || (preset.total === true && isAllContent && !this.#isReferenced(part));
  }

  #isSigned(part: string, relationship: Relationship): boolean {
    const selector = this.#selectors.get(part);
    return this.#whole.has(part) || (selector !== undefined && selects(selector, relationship));
  }

  /** Macros run wherever they are attached, and in every kind of package. */
  #isRequired(source: string, relationship: Relationship): boolean {
    const { preset } = this.#layout;
    if (preset.total || leadsToMacros(relationship)) return true;
    const fromSignedContent = source === ROOT || this.#whole.has(source);
    return fromSignedContent && (preset.requires?.(relationship) ?? false);
  }

  #isExcused(relationship: Relationship): boolean {
    const aside = this.#layout.asides.relationships.get(relationship);
    return aside !== undefined && !aside.listed;
  }

  #require(part: string, relationship: Relationship): void {
    const { pkg, preset } = this.#layout;
    const { check } = this.#examined;
    const target = pkg.targetOf(relationship);
    // Where every part must be covered, an uncovered target is reported as a part in any case.
    const checksTarget = target !== undefined && !preset.total && !this.#whole.has(target);
    if (this.#isSigned(part, relationship)) {
      if (checksTarget) this.#reportUncovered(target);
      return;
    }
    const message =
      `${fileOf(part)} leads to ${relationship.target} by the relationship ${relationship.id} ` +
      `(${relationship.type}), which ${check.file} does not sign. ` +
      'Remove it, or sign the package again.';
    check.problems.push(failure('relationship-not-covered', message, fileOf(target ?? part)));
    if (checksTarget) this.#reported.add(target);
  }

  #reportUncovered(part: string): void {
    const { check } = this.#examined;
    if (!this.#reported.has(part)) check.problems.push(notCovered(fileOf(part), check.file));
    this.#reported.add(part);
  }

  #warnOfUnusual(parts: readonly string[]): void {
    if (parts.length === 0) return;
    const { check } = this.#examined;
    const files = parts.map(fileOf);
    const message =
      `${check.file} does not cover ${listSome(files, 20)}, which anyone could have added or ` +
      'changed. Do not rely on them, or sign the package again.';
    check.problems.push(warning('parts-not-covered', message, files[0]));
  }

  #warnOfShown(parts: readonly string[]): void {
    if (parts.length === 0) return;
    const { check } = this.#examined;
    const files = parts.map(fileOf);
    const message =
      `The document shows data from its custom XML or properties, and ${check.file} does not ` +
      `cover ${listSome(files)}. Anyone could have changed what it displays. ` +
      'Sign it again with packseal, which covers that data.';
    check.problems.push(warning('unsigned-data-shown', message, files[0]));
  }
}
