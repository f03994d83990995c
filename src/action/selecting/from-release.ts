import { join } from 'node:path';
import { PacksealError } from '../../core/errors.ts';
import { listSome } from '../../core/text.ts';
import { matcher } from '../../operations/inputs/glob.ts';
import { log } from '../results/log.ts';
import { temporaryFolder } from '../runner.ts';
import type { Api } from '../github/api.ts';
import { INCOMING, isSafeFileName, OUTGOING } from '../github/asset-names.ts';
import { currentAsset, downloadAsset, listAssets, type Asset } from '../github/assets.ts';
import { findRelease } from '../github/releases.ts';

function matchingNames(assets: Asset[], patterns: string[], tag: string): string[] {
  const complete = assets.filter(
    ({ state, name }) => state === 'uploaded' && !name.endsWith(INCOMING),
  );
  const names = [
    ...new Set(
      complete.map(({ name }) =>
        name.endsWith(OUTGOING) ? name.slice(0, -OUTGOING.length) : name,
      ),
    ),
  ];
  const idle = patterns.find(
    (pattern) => !pattern.startsWith('!') && !names.some(matcher([pattern])),
  );
  const chosen = names.filter(matcher(patterns)).sort();
  if (idle === undefined && chosen.length > 0) return chosen;
  const present = names.length > 0 ? `It has ${listSome(names, 10)}` : 'It has none';
  const message = `${idle ?? patterns.join(' ')} matches no asset of the release ${tag}. ${present}. Correct the input files.`;
  throw new PacksealError('no-input', message);
}

function refuseUnsafe(names: string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    const folded = name.normalize().toLowerCase();
    if (!isSafeFileName(name) || seen.has(folded)) {
      const message = `The asset ${name} cannot safely be saved under its name. Narrow the input files, or have it renamed.`;
      throw new PacksealError('asset-name-unsafe', message);
    }
    seen.add(folded);
  }
}

/** Downloads the matching assets into a new folder outside the workspace, where they can displace no file. */
export async function downloadRelease(
  api: Api,
  tag: string,
  patterns: string[],
  withDetached: boolean,
): Promise<string[]> {
  const release = await findRelease(api, tag);
  if (!release) {
    const message = `${api.name} has no release ${tag}. Check from-release; a draft is only visible with "contents: write".`;
    throw new PacksealError('release-not-found', message);
  }
  const assets = await listAssets(api, release);
  const names = matchingNames(assets, patterns, tag);
  const detached = withDetached
    ? names.map((name) => `${name}.sig.xml`).filter((name) => currentAsset(assets, name))
    : [];
  const wanted = [...new Set([...names, ...detached])];
  refuseUnsafe(wanted);
  const folder = temporaryFolder();
  for (const name of wanted) {
    const asset = currentAsset(assets, name);
    if (asset) await downloadAsset(api, asset, join(folder, name));
    log(`Downloaded ${name} from ${api.name} ${tag}.`);
  }
  return names.map((name) => join(folder, name));
}
