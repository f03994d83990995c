// Releases and assets of the loopback GitHub.
import { createHash } from 'node:crypto';
import { BOT, filler, notFound, NOW, page, refusal, reply } from './github-replies.js';

let lastId = 1000;

export class Releases {
  all = [];

  /** `assets` maps names to content. A `hidden` draft is one that the list does not show yet. */
  add(tag, { assets = {}, ...settings } = {}) {
    const release = { id: ++lastId, tag, draft: false, immutable: false, assets: [], ...settings };
    this.all.push(release);
    for (const [name, data] of Object.entries(assets)) addAsset(release, name, data);
    return release;
  }
}

export function addAsset(release, name, data, state = 'uploaded') {
  release.assets.push({ id: ++lastId, name, data: Buffer.from(data), state, label: null });
  return release.assets.at(-1);
}

export const assetNames = (release) => release.assets.map(({ name }) => name).sort();
export const assetData = (release, name) =>
  release.assets.find((asset) => asset.name === name)?.data;

/** As users have observed it; GitHub does not publish the rules. */
const renamed = (name) => name.replace(/[^A-Za-z0-9_+@.-]/g, '.').replace(/\.{2,}/g, '.');
const tagInUrl = (release) => (release.draft ? `untagged-${release.id}` : release.tag);
const isTaken = (release, name, self) =>
  release.assets.some((asset) => asset !== self && asset.name.toLowerCase() === name.toLowerCase());
const duplicate = () =>
  refusal(422, 'Validation Failed', {
    errors: [{ resource: 'ReleaseAsset', code: 'already_exists', field: 'name' }],
  });

function assetJson({ github, repo }, release, { id, name, label, state, data }) {
  const hasDigest = state === 'uploaded' && github.digests;
  return {
    ...filler('url node_id'),
    ...filler('created_at updated_at', NOW),
    ...{ id, name, label, state, size: data.length, download_count: 0, uploader: BOT },
    content_type: 'application/octet-stream',
    digest: hasDigest ? `sha256:${createHash('sha256').update(data).digest('hex')}` : null,
    browser_download_url: `${github.server}/${repo.name}/releases/download/${tagInUrl(release)}/${name}`,
  };
}

function releaseJson(call, release) {
  const { github, repo } = call;
  const { id, tag, draft, immutable, prerelease = false } = release;
  return {
    ...filler('url assets_url tarball_url zipball_url node_id target_commitish'),
    ...{
      id,
      draft,
      immutable,
      tag_name: tag,
      name: tag,
      prerelease,
      author: BOT,
      created_at: NOW,
    },
    published_at: draft ? null : NOW,
    html_url: `${github.server}/${repo.name}/releases/tag/${tagInUrl(release)}`,
    upload_url: `${github.uploads}/repos/${repo.name}/releases/${id}/assets{?name,label}`,
    assets: release.assets.map((asset) => assetJson(call, release, asset)),
  };
}

const withRelease = (handle) => (call) => {
  const release = call.repo.releases.all.find(({ id }) => id === Number(call.params.release_id));
  return release ? handle(call, release) : notFound();
};

const withAsset = (handle) => (call) => {
  const isIt = ({ id }) => id === Number(call.params.asset_id);
  const release = call.repo.releases.all.find(({ assets }) => assets.some(isIt));
  if (release?.immutable && call.method !== 'GET')
    return refusal(422, 'Cannot change assets of an immutable release.');
  return release ? handle(call, release, release.assets.find(isIt)) : notFound();
};

export const releaseHandlers = {
  'repos/get-release-by-tag'(call) {
    const release = call.repo.releases.all.find(
      ({ tag, draft }) => tag === call.params.tag && !draft,
    );
    return release ? reply(200, releaseJson(call, release)) : notFound();
  },
  'repos/get-latest-release'(call) {
    const release = call.repo.releases.all.findLast((item) => !item.draft && !item.prerelease);
    return release ? reply(200, releaseJson(call, release)) : notFound();
  },
  'repos/list-releases'(call) {
    if (call.query.page * call.query.per_page > 1000)
      return refusal(422, 'Only the first 1000 results are available.');
    const visible = call.repo.releases.all.filter(
      ({ draft, hidden }) => !hidden && (!draft || call.may('contents: write')),
    );
    const { status, body, headers } = page(call, visible.reverse());
    return reply(
      status,
      body.map((release) => releaseJson(call, release)),
      headers,
    );
  },
  // Nothing stops a second draft for the same tag.
  'repos/create-release'(call) {
    const { tag_name, draft = false, prerelease, target_commitish: target } = call.body;
    const release = call.repo.releases.add(tag_name, { draft, prerelease, target });
    return reply(201, releaseJson(call, release));
  },
  // As in a repository with immutable releases.
  'repos/update-release': withRelease((call, release) => {
    const { draft, tag_name: tag } = call.body;
    return reply(200, releaseJson(call, Object.assign(release, { draft, tag, immutable: !draft })));
  }),
  'repos/delete-release': withRelease(({ repo }, release) => {
    repo.releases.all.splice(repo.releases.all.indexOf(release), 1);
    return reply(204);
  }),
  'repos/list-release-assets': withRelease((call, release) =>
    page(
      call,
      release.assets.map((asset) => assetJson(call, release, asset)),
    ),
  ),
  'repos/upload-release-asset': withRelease((call, release) => {
    const name = renamed(call.query.name);
    if (call.url.origin !== call.github.uploads) return notFound();
    if (Number(call.headers['content-length']) !== call.body.length)
      return refusal(400, 'Bad Content-Length');
    if (release.immutable) return refusal(422, 'Cannot upload assets to an immutable release.');
    if (isTaken(release, name)) return duplicate();
    const asset = addAsset(release, name, call.body);
    asset.label = call.query.label ?? null;
    return reply(201, assetJson(call, release, asset));
  }),
  'repos/get-release-asset': withAsset((call, release, asset) => {
    if (call.headers.accept !== 'application/octet-stream')
      return reply(200, assetJson(call, release, asset));
    return reply(302, undefined, { location: call.github.store(asset.data) });
  }),
  'repos/update-release-asset': withAsset((call, release, asset) => {
    const name = renamed(call.body.name);
    if (isTaken(release, name, asset)) return duplicate();
    return reply(200, assetJson(call, release, Object.assign(asset, call.body, { name })));
  }),
  'repos/delete-release-asset': withAsset((_, release, asset) => {
    release.assets.splice(release.assets.indexOf(asset), 1);
    return reply(204);
  }),
};
