// `from-release`: the packages are assets of a release, and are downloaded first.
import { join } from 'node:path';
import { PacksealError } from '../../core/errors.ts';
import { DETACHED_SUFFIX } from '../../core/paths.ts';
import { listSome } from '../../core/text.ts';
import { matcher } from '../../operations/inputs/glob.ts';
import type { Api } from '../github/api.ts';
import { INCOMING, isSafeFileName, OUTGOING } from '../github/asset-names.ts';
import { currentAsset, isComplete, listAssets, type Asset } from '../github/assets.ts';
import { DEPTH, findLatestRelease, findRelease, type Release } from '../github/releases.ts';
import { downloadAsset } from '../github/transfer.ts';
import { log } from '../results/log.ts';
import { temporaryFolder } from '../runner.ts';

/** A published release whose tag is `latest` comes first, as many projects keep such a tag. */
async function latestRelease(api: Api, tag: string): Promise<Release> {
  const tagged = await findRelease(api, tag, DEPTH.publishedOnly);
  const release = tagged ?? (await findLatestRelease(api));
  if (release) return release;
  throw new PacksealError(
    'release-not-found',
    `${api.name} has no latest release; drafts and pre-releases do not count. ` +
      'Set from-release to a tag.',
  );
}

async function taggedRelease(api: Api, tag: string): Promise<Release> {
  const release = await findRelease(api, tag, DEPTH.all);
  if (release) return release;
  throw new PacksealError(
    'release-not-found',
    `${api.name} has no release ${tag}. Check from-release; a draft is only visible with ` +
      '"contents: write".',
  );
}

/** The names of the files, also of one that an interrupted replacement has set aside. */
function namesOf(assets: Asset[]): string[] {
  const names = assets
    .filter(isComplete)
    .map(({ name }) => name)
    .filter((name) => !name.endsWith(INCOMING))
    .map((name) => (name.endsWith(OUTGOING) ? name.slice(0, -OUTGOING.length) : name));
  return [...new Set(names)];
}

function matchingNames(names: string[], patterns: string[], tag: string): string[] {
  const idle = patterns
    .filter((pattern) => !pattern.startsWith('!'))
    .find((pattern) => !names.some(matcher([pattern])));
  const chosen = names.filter(matcher(patterns)).sort();
  if (idle === undefined && chosen.length > 0) return chosen;

  const present = names.length > 0 ? listSome(names, 10) : 'none';
  throw new PacksealError(
    'no-input',
    `${idle ?? patterns.join(' ')} matches no asset of the release ${tag}. It has ${present}. ` +
      'Correct the input files.',
  );
}

function refuseUnsafe(names: Set<string>): void {
  const seen = new Set<string>();
  for (const name of names) {
    const folded = name.normalize().toLowerCase();
    if (!isSafeFileName(name) || seen.has(folded)) {
      throw new PacksealError(
        'asset-name-unsafe',
        `The asset ${name} cannot safely be saved under its name. ` +
          'Narrow the input files, or have it renamed.',
      );
    }
    seen.add(folded);
  }
}

/** Downloads into a new folder outside the workspace, where an asset can displace no file. */
export async function downloadRelease(
  api: Api,
  tag: string,
  patterns: string[],
  withDetached: boolean,
): Promise<string[]> {
  const find = /^latest$/i.test(tag) ? latestRelease : taggedRelease;
  const release = await find(api, tag);
  const assets = await listAssets(api, release);
  const available = namesOf(assets);
  const names = matchingNames(available, patterns, release.tag_name);
  const signatures = withDetached ? names.map((name) => name + DETACHED_SUFFIX) : [];
  const wanted = new Set([...names, ...signatures.filter((name) => currentAsset(assets, name))]);
  refuseUnsafe(wanted);

  const folder = temporaryFolder();
  for (const name of wanted) {
    const asset = currentAsset(assets, name);
    if (asset) await downloadAsset(api, asset, join(folder, name));
    log(`Downloaded ${name} from ${api.name} ${release.tag_name}.`);
  }
  return names.map((name) => join(folder, name));
}
