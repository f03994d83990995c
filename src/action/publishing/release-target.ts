import { statSync } from 'node:fs';
import { PacksealError, warning } from '../../core/errors.ts';
import { isFile } from '../../core/paths.ts';
import { listSome } from '../../core/text.ts';
import type { Targets } from '../inputs/request.ts';
import type { Outcome } from '../outcome.ts';
import type { Plan, Target } from './target.ts';
import type { SignedFile } from './signed-file.ts';
import type { Api } from '../github/api.ts';
import { assetName, refuseClashes } from '../github/asset-names.ts';
import {
  assetExists,
  currentAsset,
  deleteAsset,
  downloadAsset,
  holds,
  listAssets,
  releaseImmutable,
  type Asset,
} from '../github/assets.ts';
import { attach } from './attach.ts';
import {
  agreedRelease,
  createDraft,
  deleteDraft,
  findRelease,
  type Release,
} from '../github/releases.ts';

const SIZE_LIMIT = 2 * 2 ** 30;

function refuseLarge(path: string): void {
  if (!isFile(path) || statSync(path).size < SIZE_LIMIT) return;
  const message = `${path} is too large for a release asset, which must be under 2 GiB. Use publish: artifact.`;
  throw new PacksealError('asset-too-large', message);
}

/** `publish: release`. */
export class ReleaseTarget implements Target {
  readonly #api: Api;
  readonly #tag: string;
  readonly #overwrite: boolean;
  readonly #kept = new Set<number>();

  constructor(api: Api, { tag, overwrite }: NonNullable<Targets['release']>) {
    this.#api = api;
    this.#tag = tag;
    this.#overwrite = overwrite;
  }

  async check({ all, mine }: Plan): Promise<void> {
    refuseClashes(all.map(({ output }) => output));
    for (const { input } of mine) refuseLarge(input);
    const release = await findRelease(this.#api, this.#tag);
    if (!release?.immutable) return;
    const assets = await listAssets(this.#api, release);
    if (mine.some(({ output }) => !currentAsset(assets, assetName(output))))
      throw releaseImmutable(release);
  }

  async reconcile(files: SignedFile[]): Promise<void> {
    refuseClashes(files.map(({ output }) => output));
    for (const { output } of files) refuseLarge(output);
    const release = await findRelease(this.#api, this.#tag);
    if (!release || (this.#overwrite && !release.immutable)) return;
    const assets = await listAssets(this.#api, release);
    const taken: string[] = [];
    for (const file of files) {
      const asset = currentAsset(assets, assetName(file.output));
      if (!asset || holds(asset, file)) continue;
      if (await file.adopt((path) => downloadAsset(this.#api, asset, path)))
        this.#kept.add(asset.id);
      else taken.push(asset.name);
    }
    if (taken.length > 0)
      throw release.immutable ? releaseImmutable(release) : assetExists(listSome(taken), release);
  }

  /** Jobs of a matrix may each create a draft. All move to the oldest, and each takes its own spare away. */
  async publish(files: SignedFile[], outcome: Outcome): Promise<void> {
    const found = await findRelease(this.#api, this.#tag);
    const first = found ?? (await createDraft(this.#api, this.#tag));
    let release = found ?? (await agreedRelease(this.#api, first));
    const strays: Asset[] = [];
    for (;;) {
      const attached: Asset[] = [];
      const failure = await this.#attachAll(release, files, attached, outcome).then(
        () => undefined,
        (error: unknown) => ({ error }),
      );
      const agreed = release.draft ? await this.#successorOf(release, failure) : release;
      if (agreed.id === release.id) {
        if (failure) throw failure.error;
        break;
      }
      strays.push(...attached);
      release = agreed;
    }
    for (const asset of strays) await deleteAsset(this.#api, asset);
    if (!found && first.id !== release.id) await this.#discard(first, outcome);
  }

  async #attachAll(
    release: Release,
    files: SignedFile[],
    attached: Asset[],
    outcome: Outcome,
  ): Promise<void> {
    const assets = await listAssets(this.#api, release);
    const links = new Map<string, string>();
    outcome.release = { tag: this.#tag, url: release.html_url, draft: release.draft, links };
    for (const file of files) {
      const asset = await attach(
        this.#api,
        { release, assets, overwrite: this.#overwrite, kept: this.#kept },
        file,
      );
      attached.push(asset);
      links.set(file.output, asset.browser_download_url);
    }
  }

  /** An older draft may have come to light meanwhile, which also explains an upload to a draft that is gone. */
  async #successorOf(draft: Release, failure: { error: unknown } | undefined): Promise<Release> {
    const found = await findRelease(this.#api, this.#tag).catch((error: unknown) => {
      throw failure?.error ?? error;
    });
    return found && (!found.draft || found.id < draft.id) ? found : draft;
  }

  async #discard(spare: Release, outcome: Outcome): Promise<void> {
    if ((await listAssets(this.#api, spare)).length === 0) return deleteDraft(this.#api, spare);
    const message = `The tag ${this.#tag} has a second draft, ${spare.html_url}, with assets of another job. Delete it once the release is complete.`;
    outcome.problems.push(warning('release-duplicated', message));
  }
}
