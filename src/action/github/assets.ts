// A release's assets: listing, renaming and deleting. Their content moves in transfer.ts.
import { ServiceError } from '../../core/errors.ts';
import type { Api, Octokit } from './api.ts';
import { OUTGOING } from './asset-names.ts';
import { absent } from './failures.ts';
import type { Release } from './releases.ts';

export interface Asset {
  id: number;
  name: string;
  label: string | null;
  /** Anything but `uploaded` is what a failed upload left. */
  state: string;
  size: number;
  /** Older assets and servers have none. */
  digest?: string | null;
  browser_download_url: string;
}

export function releaseImmutable({ tag_name }: Release): ServiceError {
  return new ServiceError(
    'release-immutable',
    `The release ${tag_name} is published and immutable, so it takes no asset. For the next tag, ` +
      "run this step on the tag's push, while the release is a draft, and publish it afterwards " +
      'with publish-release: true.',
  );
}

/** GitHub's names are the same in any letter case. */
export function named(assets: readonly Asset[], name: string): Asset | undefined {
  return assets.find((asset) => asset.name.toLowerCase() === name.toLowerCase());
}

export function isComplete(asset: Asset | undefined): asset is Asset {
  return asset?.state === 'uploaded';
}

/** The complete asset of that name, also if an interrupted replacement has set it aside. */
export function currentAsset(assets: readonly Asset[], name: string): Asset | undefined {
  return [named(assets, name), named(assets, name + OUTGOING)].find(isComplete);
}

export function hasDigest(asset: Asset, sha256: string): boolean {
  return isComplete(asset) && asset.digest === `sha256:${sha256}`;
}

/** One attempt at `listAssets`, for use inside another call. */
export function listOnce(octokit: Octokit, { repo }: Api, release: Release): Promise<Asset[]> {
  const query = { ...repo, release_id: release.id, per_page: 100 };
  return octokit.paginate(octokit.rest.repos.listReleaseAssets, query);
}

/** One attempt at `deleteAsset`, for use inside another call. */
export async function deleteOnce({ rest }: Octokit, { repo }: Api, asset: Asset): Promise<void> {
  await rest.repos.deleteReleaseAsset({ ...repo, asset_id: asset.id }).catch(absent);
}

/** A draft that another job has just deleted has none. */
export async function listAssets(api: Api, release: Release): Promise<Asset[]> {
  const doing = `list the assets of ${release.tag_name}`;
  const assets = await api.call({ doing, permission: 'contents: read' }, (octokit) =>
    listOnce(octokit, api, release).catch(absent),
  );
  return assets ?? [];
}

export function deleteAsset(api: Api, asset: Asset): Promise<void> {
  const doing = `delete the asset ${asset.name}`;
  return api.call({ doing, permission: 'contents: write' }, (octokit) =>
    deleteOnce(octokit, api, asset),
  );
}

export async function renameAsset(
  api: Api,
  asset: Asset,
  name: string,
  label?: string | null,
): Promise<Asset> {
  const change = { ...api.repo, asset_id: asset.id, name, ...(label && { label }) };
  const doing = `rename the asset ${asset.name}`;
  const { data } = await api.call({ doing, permission: 'contents: write' }, ({ rest }) =>
    rest.repos.updateReleaseAsset(change),
  );
  return data;
}
