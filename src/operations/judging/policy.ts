// Whom a run trusts, loaded from its options.
import type { Material } from '../../core/algorithms.ts';
import { usage } from '../../core/errors.ts';
import type { OptionName } from '../../core/options/index.ts';
import type { Role } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { OpenOptions } from '../../formats/open.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import {
  type Anchors,
  loadAnchors,
  loadCertificates,
  loadCrls,
} from '../../pki/material/material.ts';
import type { RevocationMode } from '../../pki/paths/query.ts';
import type { NamedCrl } from '../../pki/revocation/ledger.ts';
import type { Settings } from '../options/check.ts';
import { many } from '../options/validate.ts';
import { type EarlierRelease, loadEarlierRelease } from './same-author.ts';

export interface Policy {
  integrityOnly: boolean;
  anchors: Record<Role, Anchors>;
  required: ReadonlySet<Role>;
  /** With `chained`, the author must also reach an anchor. */
  sameAuthor: (EarlierRelease & { chained: boolean }) | undefined;
  timestampAnchors: Certificate[];
  crls: NamedCrl[];
  revocation: RevocationMode;
  now: Date;
  allowLegacy: boolean;
}

export async function loadEach<T>(
  materials: readonly Material[],
  load: (material: Material) => Promise<T | T[]>,
): Promise<T[]> {
  const loaded: T[] = [];
  for (const material of materials) loaded.push(...many<T>(await load(material)));
  return loaded;
}

function anchorsFrom(materials: readonly Material[], what: string): Promise<Anchors[]> {
  return loadEach<Anchors>(materials, (material) => loadAnchors(material, what));
}

function merge(sets: readonly Anchors[]): Anchors {
  return {
    certificates: sets.flatMap((set) => set.certificates),
    keys: sets.flatMap((set) => set.keys),
  };
}

/** The options of a run that judges signatures. */
export type TrustSettings = Settings<'verify' | 'countersign'>;

/** The options given that say whom to trust, or to which only such trust gives a meaning. */
export function trustOptionsGiven(settings: TrustSettings): OptionName[] {
  const given: [OptionName, boolean][] = [
    ['trust', settings.trust.length > 0],
    ['trust-author', settings.trustAuthor.length > 0],
    ['trust-distributor', settings.trustDistributor.length > 0],
    ['require', settings.require.length > 0],
    ['same-author-as', settings.sameAuthorAs !== undefined],
    ['crl', settings.crl.length > 0],
    ['revocation', (settings.revocation ?? 'offline') !== 'offline'],
  ];
  return given.filter(([, isGiven]) => isGiven).map(([name]) => name);
}

function refuseIgnoredTrust(settings: TrustSettings): void {
  const ignored = trustOptionsGiven(settings).find((name) => name !== 'require');
  if (!settings.integrityOnly || !ignored) return;
  throw usage(
    `${option('integrity-only')} does not check who signed, so ${option(ignored)} would have no ` +
      'effect. Drop one of them.',
  );
}

async function loadSameAuthor(
  { sameAuthorAs, trustAuthor }: TrustSettings,
  open: OpenOptions,
): Promise<Policy['sameAuthor']> {
  const earlier = await loadEarlierRelease(sameAuthorAs, open);
  return earlier && { ...earlier, chained: trustAuthor.length > 0 };
}

export async function loadPolicy(settings: TrustSettings, open: OpenOptions): Promise<Policy> {
  refuseIgnoredTrust(settings);
  const common = await anchorsFrom(settings.trust, option('trust'));
  const author = await anchorsFrom(settings.trustAuthor, option('trust-author'));
  const distributor = await anchorsFrom(settings.trustDistributor, option('trust-distributor'));
  const required = new Set(settings.require);
  if (author.length > 0 || settings.sameAuthorAs !== undefined) required.add('author');
  if (distributor.length > 0) required.add('distributor');
  return {
    integrityOnly: settings.integrityOnly,
    anchors: {
      author: merge([...common, ...author]),
      distributor: merge([...common, ...distributor]),
    },
    required,
    sameAuthor: await loadSameAuthor(settings, open),
    timestampAnchors: await loadEach(settings.trustTimestamp, (material) =>
      loadCertificates(material, option('trust-timestamp')),
    ),
    crls: await loadEach(settings.crl, (material) => loadCrls(material, option('crl'))),
    revocation: settings.revocation ?? 'offline',
    now: settings.at ?? new Date(),
    allowLegacy: settings.allowLegacy,
  };
}
