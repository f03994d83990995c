// Puts one file on a release, in steps that a later run can take up wherever they stopped.
import { PacksealError } from '../../core/errors.ts';
import type { Api } from '../github/api.ts';
import { assetName, INCOMING, OUTGOING } from '../github/asset-names.ts';
import {
  currentAsset,
  deleteAsset,
  hasDigest,
  named,
  renameAsset,
  type Asset,
} from '../github/assets.ts';
import type { Release } from '../github/releases.ts';
import { uploadAsset } from '../github/transfer.ts';
import { log } from '../results/log.ts';
import type { SignedFile } from './signed-file.ts';

export interface Attachment {
  release: Release;
  /** The release's assets before this job attached any. */
  assets: readonly Asset[];
  overwrite: boolean;
  /** The ids of assets that are known to be the file, for servers that give no digest. */
  kept: ReadonlySet<number>;
}

export function assetExists(names: string, { tag_name }: Release): PacksealError {
  return new PacksealError(
    'asset-exists',
    `The release ${tag_name} already has ${names}, with other content or signers. ` +
      'Set overwrite: true to replace it.',
  );
}

/** Undoes what an interrupted upload or replacement left. Returns the asset that has the name. */
async function recover(
  api: Api,
  assets: readonly Asset[],
  name: string,
): Promise<Asset | undefined> {
  const current = currentAsset(assets, name);
  for (const suffix of ['', INCOMING, OUTGOING]) {
    const asset = named(assets, name + suffix);
    if (asset && asset !== current) await deleteAsset(api, asset);
  }
  return current?.name.endsWith(OUTGOING) ? renameAsset(api, current, name) : current;
}

/** The old asset is deleted last, so that the release holds a complete file at every moment. */
async function replace(api: Api, release: Release, old: Asset, file: SignedFile): Promise<Asset> {
  const name = assetName(file.output);
  const incoming = await uploadAsset(api, release, name + INCOMING, file);
  let asset: Asset;
  try {
    await renameAsset(api, old, name + OUTGOING);
    asset = await renameAsset(api, incoming, name, old.label);
  } catch (error) {
    // If this fails too, `recover` does it on the next run.
    await renameAsset(api, old, old.name).catch(() => undefined);
    throw error;
  }
  await deleteAsset(api, old);
  return asset;
}

/** Makes a file an asset of the release, unless it is one already. */
export async function attach(api: Api, attachment: Attachment, file: SignedFile): Promise<Asset> {
  const { release, assets, overwrite, kept } = attachment;
  const name = assetName(file.output);
  const old = release.immutable ? named(assets, name) : await recover(api, assets, name);
  if (old && (hasDigest(old, file.sha256) || kept.has(old.id))) return old;
  if (old && !overwrite) throw assetExists(name, release);

  const asset = old
    ? await replace(api, release, old, file)
    : await uploadAsset(api, release, name, file);
  const kind = release.draft ? 'draft release' : 'release';
  log(`Attached ${asset.name} to the ${kind} ${release.tag_name}.`);
  return asset;
}
