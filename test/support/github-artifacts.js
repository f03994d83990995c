// The results service and blob store that @actions/artifact talks to. GitHub publishes no description of these.
import { createHash } from 'node:crypto';
import { reply } from './github-replies.js';

const claims = Buffer.from(JSON.stringify({ scp: 'Actions.Results:run:job' })).toString(
  'base64url',
);
export const RUNTIME_TOKEN = `e30.${claims}.x`;

/** Answers one request. `artifacts` gets `{ id, name, zip }` for each; `finished` once its hash is confirmed. */
export function serveArtifacts(artifacts, { url, headers, body }) {
  const [, kind, , last] = url.pathname.split('/');
  if (kind === 'account') {
    const artifact = artifacts[Number(last) - 1];
    if (url.searchParams.get('comp') === 'block')
      artifact.blocks[url.searchParams.get('blockid')] = body;
    else
      artifact.zip = Buffer.concat(
        [...String(body).matchAll(/<Latest>(.*?)</g)].map(([, id]) => artifact.blocks[id]),
      );
    return reply(201);
  }
  if (headers.authorization !== `Bearer ${RUNTIME_TOKEN}`)
    return reply(401, { code: 'unauthenticated', msg: 'token' });
  const { name, hash } = JSON.parse(body);
  const artifact = artifacts.find((item) => item.name === name);
  if (last === 'CreateArtifact') {
    if (artifact)
      return reply(409, {
        code: 'already_exists',
        msg: 'an artifact with this name already exists on the workflow run',
      });
    const id = artifacts.push({ id: artifacts.length + 1, name, blocks: {} });
    return reply(200, {
      ok: true,
      signed_upload_url: `${url.origin}/account/container/${id}?sig=upload-signature`,
    });
  }
  artifact.finished = hash === `sha256:${createHash('sha256').update(artifact.zip).digest('hex')}`;
  return reply(200, { ok: artifact.finished, artifact_id: String(artifact.id) });
}
