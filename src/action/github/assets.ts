import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { fileError, messageOf, PacksealError, ServiceError } from '../../core/errors.ts';
import type { SignedFile } from '../publishing/signed-file.ts';
import type { Api, Octokit } from './api.ts';
import { OUTGOING } from './asset-names.ts';
import { absent, isHttpFailure } from './failures.ts';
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

const WRITE = 'contents: write';

export function assetExists(names: string, release: Release): PacksealError {
  const message = `The release ${release.tag_name} already has ${names}, with other content or signers. Set overwrite: true to replace it.`;
  return new PacksealError('asset-exists', message);
}

export function releaseImmutable(release: Release): ServiceError {
  const message = `The release ${release.tag_name} is published and immutable, so it takes no asset. For the next tag, run this step on the tag's push, while the release is a draft, and publish it afterwards.`;
  return new ServiceError('release-immutable', message);
}

export function named(assets: readonly Asset[], name: string): Asset | undefined {
  return assets.find((asset) => asset.name.toLowerCase() === name.toLowerCase());
}

/** The complete asset of that name, also when an interrupted replacement left it under its other name. */
export function currentAsset(assets: readonly Asset[], name: string): Asset | undefined {
  return [named(assets, name), named(assets, name + OUTGOING)].find(
    (asset) => asset?.state === 'uploaded',
  );
}

export function holds(asset: Asset, file: SignedFile): boolean {
  return asset.state === 'uploaded' && asset.digest === `sha256:${file.sha256}`;
}

function list(octokit: Octokit, { repo }: Api, release: Release): Promise<Asset[]> {
  return octokit.paginate(octokit.rest.repos.listReleaseAssets, {
    ...repo,
    release_id: release.id,
    per_page: 100,
  });
}

async function remove(octokit: Octokit, { repo }: Api, asset: Asset): Promise<void> {
  await octokit.rest.repos.deleteReleaseAsset({ ...repo, asset_id: asset.id }).catch(absent);
}

/** A draft that another job has just deleted has none. */
export function listAssets(api: Api, release: Release): Promise<Asset[]> {
  const purpose = {
    doing: `list the assets of ${release.tag_name}`,
    permission: 'contents: read',
  } as const;
  return api.call(
    purpose,
    async (octokit) => (await list(octokit, api, release).catch(absent)) ?? [],
  );
}

export function deleteAsset(api: Api, asset: Asset): Promise<void> {
  return api.call({ doing: `delete the asset ${asset.name}`, permission: WRITE }, (octokit) =>
    remove(octokit, api, asset),
  );
}

export function renameAsset(
  api: Api,
  asset: Asset,
  name: string,
  label?: string | null,
): Promise<Asset> {
  const change = { ...api.repo, asset_id: asset.id, name, ...(label && { label }) };
  return api.call(
    { doing: `rename the asset ${asset.name}`, permission: WRITE },
    async (octokit) => (await octokit.rest.repos.updateReleaseAsset(change)).data,
  );
}

async function send(
  octokit: Octokit,
  release: Release,
  name: string,
  file: SignedFile,
): Promise<Asset> {
  const data = createReadStream(file.output);
  try {
    const response = await octokit.request({
      method: 'POST',
      url: `${release.upload_url.replace(/\{.*/, '')}?name=${encodeURIComponent(name)}`,
      headers: {
        'content-type': 'application/octet-stream',
        'content-length': statSync(file.output).size,
      },
      // To follow a redirect, fetch would keep a copy of the whole body in memory.
      request: { redirect: 'error' },
      data,
    });
    return response.data as Asset;
  } catch (error) {
    if (isHttpFailure(error, 403, 422) && /immutable/i.test(error.message))
      throw releaseImmutable(release);
    if (isHttpFailure(error, 422) && error.message.includes('already_exists'))
      throw assetExists(name, release);
    throw error;
  } finally {
    data.destroy();
  }
}

/** Streams a file to a name that is free, and checks what arrived. */
export async function uploadAsset(
  api: Api,
  release: Release,
  name: string,
  file: SignedFile,
): Promise<Asset> {
  const asset = await api.call(
    { doing: `upload ${name}`, permission: WRITE },
    async (octokit, isRepeat) => {
      const left = isRepeat ? named(await list(octokit, api, release), name) : undefined;
      if (left && holds(left, file)) return left;
      if (left && (left.state !== 'uploaded' || !left.digest)) await remove(octokit, api, left);
      return send(octokit, release, name, file);
    },
  );
  if (asset.digest ? holds(asset, file) : asset.size === statSync(file.output).size) return asset;
  await deleteAsset(api, asset);
  throw new ServiceError(
    'github-failed',
    `${name} was damaged on its way to GitHub, and is deleted. Run the job again.`,
  );
}

/** Has `Api.call` try again, as after a server error. */
function brokenTransfer(reason: string): Error {
  return Object.assign(new Error(reason), { status: 500 });
}

/** Streams an asset into a file. GitHub redirects to its storage; fetch drops the token when the origin changes. */
export function downloadAsset(api: Api, asset: Asset, path: string): Promise<void> {
  return api.call(
    { doing: `download ${asset.name}`, permission: 'contents: read' },
    async (octokit) => {
      const { data } = await octokit.rest.repos.getReleaseAsset({
        ...api.repo,
        asset_id: asset.id,
        headers: { accept: 'application/octet-stream' },
        request: { parseSuccessResponseBody: false },
      });
      const hash = createHash('sha256');
      let size = 0;
      async function* measured(): AsyncGenerator<Uint8Array> {
        try {
          for await (const chunk of data as unknown as AsyncIterable<Uint8Array>) {
            if ((size += chunk.length) > asset.size) return;
            hash.update(chunk);
            yield chunk;
          }
        } catch (error) {
          throw brokenTransfer(`the transfer broke off (${messageOf(error)})`);
        }
      }
      await pipeline(measured, createWriteStream(path)).catch((error: unknown) => {
        throw isHttpFailure(error) ? error : fileError('write', path, error);
      });
      if (
        size !== asset.size ||
        (asset.digest && asset.digest !== `sha256:${hash.digest('hex')}`)
      ) {
        throw brokenTransfer('what arrived is not the file that GitHub lists');
      }
    },
  );
}
