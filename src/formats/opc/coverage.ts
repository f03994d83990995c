// What a signature leaves out, and what that means for this kind of package.
import { failure, warning } from '../../core/errors.ts';
import { listSome } from '../../core/text.ts';
import { notCovered } from '../file-references.ts';
import type { Examined } from '../format.ts';
import { isSignatureLink, type Located } from './locate.ts';
import type { PartUse } from './manifest.ts';
import { isTrash, type OpcPackage } from './package.ts';
import { sourceOf } from './part-names.ts';
import type { Preset } from './presets.ts';
import { type Relationship, selects } from './relationships.ts';
import { ROOT } from './vocabulary.ts';

export interface Layout extends Located {
  /** The signatures' own parts, which need no cover: the empty origin, the signatures, and sound certificates. */
  machinery: ReadonlySet<string>;
}

class Coverage {
  readonly #pkg: OpcPackage;
  readonly #preset: Preset;
  readonly #layout: Layout;
  readonly #examined: Examined;
  /** Parts that are signed in full, and those of which some relationships are. */
  readonly #whole = new Set<string>();
  readonly #partly = new Map<string, PartUse['selector']>();
  /** Uncovered parts that need no further mention, because that is usual or is already an error. */
  readonly #explained = new Set<string>();

  constructor(
    pkg: OpcPackage,
    preset: Preset,
    layout: Layout,
    examined: Examined,
    uses: readonly PartUse[],
  ) {
    this.#pkg = pkg;
    this.#preset = preset;
    this.#layout = layout;
    this.#examined = examined;
    for (const { part, selector } of uses) {
      if (selector) this.#partly.set(part, selector);
      else this.#whole.add(part);
    }
  }

  #isSigned(part: string, relationship: Relationship): boolean {
    const selector = this.#partly.get(part);
    return this.#whole.has(part) || (selector !== undefined && selects(selector, relationship));
  }

  /** Returns whether the relationship leaves a gap that nothing explains. */
  #judge(part: string, source: string, relationship: Relationship): boolean {
    const { check } = this.#examined;
    const target = this.#pkg.targetOf(relationship);
    const signed = this.#isSigned(part, relationship);
    const reachedBySignedContent = source === ROOT || this.#whole.has(source);
    const expectation = this.#preset.expects?.(
      relationship,
      target && this.#pkg.types.intendedTypeOf(target),
    );
    const required = this.#preset.total ?? (expectation === 'required' && reachedBySignedContent);
    if (required && !signed) {
      const message = `${part.slice(1)} leads to ${relationship.target} by the relationship ${relationship.id} (${relationship.type}), which ${check.file} does not sign. Remove it, or sign the package again.`;
      check.problems.push(failure('relationship-not-covered', message, (target ?? part).slice(1)));
    }
    if (target && !this.#whole.has(target) && !this.#preset.total) {
      if (required && signed && !this.#explained.has(target))
        check.problems.push(notCovered(target.slice(1), check.file));
      if (required || expectation === 'optional') this.#explained.add(target);
    }
    return !signed && !required && expectation !== 'optional';
  }

  /** Returns whether the relationships part should be listed as not covered. */
  #judgeAll(part: string, source: string): boolean {
    const { list } = this.#pkg.relationshipsIn(part);
    const content = list.filter(
      (relationship) => !isSignatureLink(this.#layout, source, relationship),
    );
    const gaps = content.filter((relationship) => this.#judge(part, source, relationship));
    const unused =
      content.length === list.length && !this.#whole.has(part) && !this.#partly.has(part);
    return gaps.length > 0 || (unused && this.#preset.total === true);
  }

  report(): void {
    const { check, covered, uncovered } = this.#examined;
    const gaps: string[] = [];
    for (const part of this.#pkg.partNames) {
      const source = sourceOf(part);
      const signed = this.#whole.has(part) || this.#partly.has(part);
      if (signed) covered.push(part.slice(1));
      if (source !== undefined && this.#preset.total && this.#whole.has(part)) continue;
      const gap =
        source === undefined
          ? !signed && !this.#layout.machinery.has(part)
          : check.attempt(() => this.#judgeAll(part, this.#pkg.parts.find(source) ?? source));
      if (gap) gaps.push(part);
    }
    for (const part of gaps) uncovered.push(part.slice(1));
    if (this.#preset.total)
      for (const name of uncovered) check.problems.push(notCovered(name, check.file));
    const unusual = this.#preset.total
      ? []
      : gaps
          .filter((part) => !this.#explained.has(part) && !isTrash(part))
          .map((part) => part.slice(1));
    if (unusual.length === 0) return;
    const message = `${check.file} does not cover ${listSome(unusual, 20)}, which anyone could have added or changed. Do not rely on them, or sign the package again.`;
    check.problems.push(warning('parts-not-covered', message, unusual[0]));
  }
}

export function checkCoverage(
  pkg: OpcPackage,
  preset: Preset,
  layout: Layout,
  examined: Examined,
  uses: readonly PartUse[],
): void {
  new Coverage(pkg, preset, layout, examined, uses).report();
}
