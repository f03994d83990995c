import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { PacksealError, warning } from '../../core/errors.ts';
import { isFile, isFolder } from '../../core/paths.ts';
import { count, listSome } from '../../core/text.ts';
import type { Api } from '../github/api.ts';
import { assetName, refuseClashes } from '../github/asset-names.ts';
import {
  currentAsset,
  deleteAsset,
  hasDigest,
  isComplete,
  listAssets,
  releaseImmutable,
  type Asset,
} from '../github/assets.ts';
import {
  agreedRelease,
  createDraft,
  deleteDraft,
  DEPTH,
  findRelease,
  publishDraft,
  type Release,
} from '../github/releases.ts';
import { downloadAsset } from '../github/transfer.ts';
import type { ReleaseRequest } from '../inputs/targets.ts';
import type { Outcome } from '../outcome.ts';
import { assetExists, attach } from './attach.ts';
import type { SignedFile } from './signed-file.ts';
import type { Plan, Planned, Target } from './target.ts';

const SIZE_LIMIT = 2 * 2 ** 30;
const MOST_ASSETS = 1000;
/** Such as `v2.0.0-rc.1`. */
const PRE_RELEASE = /\d\.\d+-(alpha|beta|rc|pre|preview|dev|nightly|canary|next)(?![a-z])/i;

function refuseLarge(path: string): void {
  if (!isFile(path) || statSync(path).size < SIZE_LIMIT) return;
  throw new PacksealError(
    'asset-too-large',
    `${path} is too large for a release asset, which must be under 2 GiB. Use publish: artifact.`,
  );
}

function refuseFolder({ output, companions }: Planned | SignedFile): void {
  if (companions.length === 0) return;
  throw new PacksealError(
    'asset-is-folder',
    `${output} needs the folders around it, and a release holds single files. Use publish: ` +
      'commit or artifact, or zip the signed folder and attach that in a later step.',
  );
}

function refuseTooMany(total: number, tag: string): void {
  if (total <= MOST_ASSETS) return;
  throw new PacksealError(
    'release-full',
    `The release ${tag} would have ${total} assets, and GitHub allows ${MOST_ASSETS}. ` +
      'Spread the files over several tags, or use publish: artifact.',
  );
}

function withoutExtension(name: string): string {
  return name.slice(0, name.length - extname(name).length).toLowerCase();
}

/** For a folder, and for a Power BI connector that is converted, the extension is only a guess. */
function isAttached({ input, output }: Planned, assets: Asset[]): boolean {
  const name = assetName(output);
  const isGuess = isFolder(input) || extname(output).toLowerCase() === '.mez';
  if (!isGuess) return currentAsset(assets, name) !== undefined;
  const stems = assets.filter(isComplete).map((asset) => withoutExtension(asset.name));
  return stems.includes(withoutExtension(name));
}

/** `publish: release`. */
export class ReleaseTarget implements Target {
  readonly #api: Api;
  readonly #request: ReleaseRequest;
  /** The ids of the assets that were adopted. */
  readonly #kept = new Set<number>();
  /** What this job has attached to each release, by the release's id. */
  readonly #attached = new Map<number, Asset[]>();
  #plan: Plan | undefined;
  #release: Release | undefined;

  constructor(api: Api, request: ReleaseRequest) {
    this.#api = api;
    this.#request = request;
  }

  async check(plan: Plan): Promise<void> {
    this.#plan = plan;
    const { tag } = this.#request;
    plan.all.forEach(refuseFolder);
    refuseClashes(plan.all.map(({ output }) => output));
    refuseTooMany(plan.all.length, tag);
    for (const { input } of plan.mine) refuseLarge(input);

    const release = await findRelease(this.#api, tag, DEPTH.publishedOnly);
    if (!release?.immutable) return;
    const assets = await listAssets(this.#api, release);
    if (!plan.mine.every((item) => isAttached(item, assets))) throw releaseImmutable(release);
  }

  async reconcile(files: SignedFile[]): Promise<void> {
    const { tag, overwrite } = this.#request;
    files.forEach(refuseFolder);
    refuseClashes(files.map(({ output }) => output));
    for (const { output } of files) refuseLarge(output);

    const release = await findRelease(this.#api, tag, DEPTH.all);
    this.#release = release;
    if (!release) return;
    const assets = await listAssets(this.#api, release);
    const fresh = files.filter(({ output }) => !currentAsset(assets, assetName(output)));
    refuseTooMany(assets.length + fresh.length, tag);

    const mayReplace = overwrite && !release.immutable;
    if (mayReplace && !this.#plan?.keepsSigned) return;
    const others = await this.#adoptFrom(assets, files);
    if (mayReplace || others.length === 0) return;
    throw release.immutable ? releaseImmutable(release) : assetExists(listSome(others), release);
  }

  /** Jobs of a matrix may each create a draft. All move to the oldest, and delete their spare. */
  async publish(files: SignedFile[], outcome: Outcome): Promise<void> {
    const { tag, publish } = this.#request;
    let own: Release | undefined;
    if (!this.#release) {
      own = await createDraft(this.#api, tag, publish && PRE_RELEASE.test(tag));
      this.#release = await agreedRelease(this.#api, own);
    }
    const release = await this.#attachToAgreed(this.#release, files, outcome);
    this.#release = release;

    this.#attached.delete(release.id);
    for (const stray of [...this.#attached.values()].flat()) await deleteAsset(this.#api, stray);
    if (own && own.id !== release.id) await this.#discard(own, outcome);
  }

  /** With shards, the last to attach its files finds the draft complete, and publishes it. */
  async finish(outcome: Outcome): Promise<void> {
    const draft = this.#release;
    if (!this.#request.publish || !draft?.draft || !outcome.release) return;

    const { all = [], mine = [] } = this.#plan ?? {};
    const others = all.filter((item) => !mine.includes(item));
    const assets = others.length > 0 ? await listAssets(this.#api, draft) : [];
    const missing = others.filter((item) => !isAttached(item, assets));
    if (missing.length > 0) {
      outcome.release.awaits = `${count(missing.length, 'file')} of other shards`;
      return;
    }

    const release = await publishDraft(this.#api, draft);
    Object.assign(outcome.release, { url: release.html_url, draft: false });
    // The addresses of a draft's assets change when it is published.
    const published = await listAssets(this.#api, release);
    const { links } = outcome.release;
    for (const output of links.keys()) {
      const asset = currentAsset(published, assetName(output));
      if (asset) links.set(output, asset.browser_download_url);
    }
  }

  /** Adopts the assets that are as good as the files. Returns the names of those that are not. */
  async #adoptFrom(assets: Asset[], files: SignedFile[]): Promise<string[]> {
    const others: string[] = [];
    for (const file of files) {
      const asset = currentAsset(assets, assetName(file.output));
      if (!asset || hasDigest(asset, file.sha256)) continue;
      const isAdopted = await file.adopt((path) => downloadAsset(this.#api, asset, path));
      if (isAdopted) this.#kept.add(asset.id);
      else others.push(asset.name);
    }
    return others;
  }

  /** Attaches the files, and again if an older draft comes to light. Returns where they are. */
  async #attachToAgreed(release: Release, files: SignedFile[], outcome: Outcome): Promise<Release> {
    let successor: Release | undefined;
    try {
      await this.#attachAll(release, files, outcome);
    } catch (error) {
      // Another job may have deleted this draft as its spare.
      successor = await this.#successorOf(release).catch(() => undefined);
      if (!successor) throw error;
    }
    successor ??= await this.#successorOf(release);
    return successor ? this.#attachToAgreed(successor, files, outcome) : release;
  }

  async #attachAll(release: Release, files: SignedFile[], outcome: Outcome): Promise<void> {
    const { tag, overwrite } = this.#request;
    const assets = await listAssets(this.#api, release);
    const attachment = { release, assets, overwrite, kept: this.#kept };
    const attached: Asset[] = [];
    const links = new Map<string, string>();
    this.#attached.set(release.id, attached);
    outcome.release = { tag, url: release.html_url, draft: release.draft, links };
    for (const file of files) {
      const asset = await attach(this.#api, attachment, file);
      attached.push(asset);
      links.set(file.output, asset.browser_download_url);
    }
  }

  /** The release that takes a draft's place: another that is published, or an older draft. */
  async #successorOf(release: Release): Promise<Release | undefined> {
    if (!release.draft) return undefined;
    const found = await findRelease(this.#api, this.#request.tag, DEPTH.recent);
    if (!found || found.id === release.id) return undefined;
    return !found.draft || found.id < release.id ? found : undefined;
  }

  async #discard(spare: Release, outcome: Outcome): Promise<void> {
    const assets = await listAssets(this.#api, spare);
    if (assets.length === 0) return deleteDraft(this.#api, spare);
    const message =
      `The tag ${spare.tag_name} has a second draft, ${spare.html_url}, with assets of another ` +
      'job. Delete it once the release is complete.';
    outcome.problems.push(warning('release-duplicated', message));
  }
}
