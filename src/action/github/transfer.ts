// Streams assets to and from GitHub, and checks what arrived.
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { fileError, messageOf, PacksealError, ServiceError } from '../../core/errors.ts';
import type { Api, Octokit } from './api.ts';
import { assetLabel } from './asset-names.ts';
import {
  deleteAsset,
  deleteOnce,
  hasDigest,
  isComplete,
  listOnce,
  named,
  releaseImmutable,
  type Asset,
} from './assets.ts';
import { isHttpFailure, type Purpose } from './failures.ts';
import type { Release } from './releases.ts';

/** A local file, with its SHA-256 in hex. */
export interface Upload {
  output: string;
  sha256: string;
}

function explainUpload(error: unknown, release: Release, name: string): unknown {
  if (isHttpFailure(error, 403, 422) && /immutable/i.test(error.message)) {
    return releaseImmutable(release);
  }
  if (!isHttpFailure(error, 422) || !error.message.includes('already_exists')) return error;
  return new PacksealError(
    'asset-exists',
    `Another job attached ${name} to the release ${release.tag_name} while this one ran. ` +
      'Give their files different names, or run the jobs one after the other.',
  );
}

async function send(
  octokit: Octokit,
  release: Release,
  name: string,
  path: string,
): Promise<Asset> {
  const label = assetLabel(path);
  const query = new URLSearchParams({ name, ...(label && { label }) });
  const address = release.upload_url.replace(/\{.*/, '');
  const data = createReadStream(path);
  try {
    const response = await octokit.request({
      method: 'POST',
      url: `${address}?${query.toString()}`,
      headers: {
        'content-type': 'application/octet-stream',
        'content-length': statSync(path).size,
      },
      // To follow a redirect, fetch would keep a copy of the whole body in memory.
      request: { redirect: 'error' },
      data,
    });
    return response.data as Asset;
  } catch (error) {
    throw explainUpload(error, release, name);
  } finally {
    data.destroy();
  }
}

function arrivedWhole(asset: Asset, { output, sha256 }: Upload): boolean {
  return asset.digest ? hasDigest(asset, sha256) : asset.size === statSync(output).size;
}

/** Uploads a file under a name that is free. */
export async function uploadAsset(
  api: Api,
  release: Release,
  name: string,
  file: Upload,
): Promise<Asset> {
  const purpose: Purpose = { doing: `upload ${name}`, permission: 'contents: write' };
  const asset = await api.call(purpose, async (octokit, isRepeat) => {
    // An attempt that failed may have left the whole file behind, or a part of it.
    const left = isRepeat ? named(await listOnce(octokit, api, release), name) : undefined;
    if (left && hasDigest(left, file.sha256)) return left;
    const isAnotherFile = isComplete(left) && Boolean(left.digest);
    if (left && !isAnotherFile) await deleteOnce(octokit, api, left);
    return send(octokit, release, name, file.output);
  });
  if (arrivedWhole(asset, file)) return asset;

  await deleteAsset(api, asset);
  const message = `${name} was damaged on its way to GitHub, and is deleted. Run the job again.`;
  throw new ServiceError('github-failed', message);
}

/** Has `Api.call` try again, as after a server error. */
function brokenTransfer(reason: string): Error {
  return Object.assign(new Error(reason), { status: 500 });
}

/** Passes a download on, and fails unless it has the size and the digest that GitHub lists. */
async function* checked(body: AsyncIterable<Uint8Array>, asset: Asset): AsyncGenerator<Uint8Array> {
  const hash = createHash('sha256');
  let size = 0;
  try {
    for await (const chunk of body) {
      size += chunk.length;
      if (size > asset.size) break;
      hash.update(chunk);
      yield chunk;
    }
  } catch (error) {
    throw brokenTransfer(`the transfer broke off (${messageOf(error)})`);
  }
  const digestFits = !asset.digest || hasDigest(asset, hash.digest('hex'));
  if (size === asset.size && digestFits) return;
  throw brokenTransfer('what arrived is not the file that GitHub lists');
}

/** GitHub redirects a download to its storage, and fetch drops the token on the way there. */
export function downloadAsset(api: Api, asset: Asset, path: string): Promise<void> {
  const purpose: Purpose = { doing: `download ${asset.name}`, permission: 'contents: read' };
  return api.call(purpose, async ({ rest }) => {
    const { data } = await rest.repos.getReleaseAsset({
      ...api.repo,
      asset_id: asset.id,
      headers: { accept: 'application/octet-stream' },
      request: { parseSuccessResponseBody: false },
    });
    const body = data as unknown as AsyncIterable<Uint8Array>;
    try {
      await pipeline(() => checked(body, asset), createWriteStream(path));
    } catch (error) {
      throw isHttpFailure(error) ? error : fileError('write', path, error);
    }
  });
}
