// The TRUST flags, read and checked.
import type { KeyObject } from 'node:crypto';
import type { Material } from '../../core/algorithms.ts';
import { usage } from '../../core/errors.ts';
import { type Role, ROLES } from '../../core/report.ts';
import type { OpenOptions } from '../../formats/open.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { loadAnchors, loadCertificates, loadCrls } from '../../pki/material/material.ts';
import type { Many, TrustOptions } from '../options/options.ts';
import { type EarlierAuthor, readEarlierAuthor } from './same-author.ts';
import { keyword, many, optionalKeyword, timeOption } from '../options/validate.ts';

export interface Anchors {
  certificates: Certificate[];
  /** Pinned public keys. */
  keys: KeyObject[];
}

export interface Policy {
  integrityOnly: boolean;
  anchors: Record<Role, Anchors>;
  required: ReadonlySet<Role>;
  /** With `chained`, the author must also reach an anchor. */
  sameAuthor: (EarlierAuthor & { chained: boolean }) | undefined;
  timestampAnchors: Certificate[];
  crls: Uint8Array[];
  online: boolean;
  now: Date;
  allowLegacy: boolean;
}

export async function loadEach<T>(
  materials: Many<Material> | undefined,
  load: (material: Material) => Promise<T | T[]>,
): Promise<T[]> {
  const loaded: T[] = [];
  for (const material of many(materials)) loaded.push(...many<T>(await load(material)));
  return loaded;
}

function anchorsFrom(materials: Many<Material> | undefined, flag: string): Promise<Anchors[]> {
  return loadEach<Anchors>(materials, (material) => loadAnchors(material, flag));
}

function merge(sets: readonly Anchors[]): Anchors {
  return {
    certificates: sets.flatMap((set) => set.certificates),
    keys: sets.flatMap((set) => set.keys),
  };
}

/** The flags given that say whom to trust, or that only such trust gives a meaning to. */
export function trustFlags(options: TrustOptions): string[] {
  const flags = {
    '--trust': options.trust,
    '--trust-author': options.trustAuthor,
    '--trust-distributor': options.trustDistributor,
    '--require': options.require,
    '--same-author-as': options.sameAuthorAs,
    '--crl': options.crl,
    '--revocation online': options.revocation?.trim().toLowerCase() === 'online' || undefined,
  };
  return Object.entries(flags).flatMap(([flag, value]) =>
    many<unknown>(value).length > 0 ? [flag] : [],
  );
}

export async function loadPolicy(
  options: TrustOptions & { allowLegacy?: boolean },
  open: OpenOptions,
): Promise<Policy> {
  const integrityOnly = options.integrityOnly ?? false;
  const conflict = trustFlags(options).find((flag) => flag !== '--require');
  if (integrityOnly && conflict)
    throw usage(
      `--integrity-only does not check who signed, so ${conflict} would have no effect. Drop one of them.`,
    );

  const common = await anchorsFrom(options.trust, '--trust');
  const author = await anchorsFrom(options.trustAuthor, '--trust-author');
  const distributor = await anchorsFrom(options.trustDistributor, '--trust-distributor');
  const required = new Set(many(options.require).map((role) => keyword('--require', role, ROLES)));
  if (author.length > 0 || options.sameAuthorAs !== undefined) required.add('author');
  if (distributor.length > 0) required.add('distributor');
  return {
    integrityOnly,
    anchors: {
      author: merge([...common, ...author]),
      distributor: merge([...common, ...distributor]),
    },
    required,
    sameAuthor:
      options.sameAuthorAs === undefined
        ? undefined
        : { ...(await readEarlierAuthor(options.sameAuthorAs, open)), chained: author.length > 0 },
    timestampAnchors: await loadEach(options.trustTimestamp, (material) =>
      loadCertificates(material, '--trust-timestamp'),
    ),
    crls: await loadEach(options.crl, (material) => loadCrls(material, '--crl')),
    online: optionalKeyword('--revocation', options.revocation, ['offline', 'online']) === 'online',
    now: options.at === undefined ? new Date() : timeOption('--at', options.at),
    allowLegacy: options.allowLegacy ?? false,
  };
}
