import { afterEach, expect, test, vi } from 'vitest';
import { preparePublishing } from '../../src/action/publishing/publish.ts';
import { REPOSITORY, startGitHub, TOKEN } from '../support/github.js';
import { scratchFile } from '../support/paths.js';
import { editZip } from '../support/zip.js';
import { signedWidget } from './support.js';

afterEach(() => vi.unstubAllEnvs());

test('nothing is published when a file that was reported as signed does not verify', async (context) => {
  const github = await startGitHub(context);
  vi.stubEnv('GITHUB_API_URL', github.api);
  const path = editZip(scratchFile('app.wgt', await signedWidget()), {
    'js/main.js': 'changed since',
  });
  const request = {
    access: { repository: REPOSITORY, token: TOKEN },
    targets: { release: { tag: 'v1' } },
  };
  const publish = await preparePublishing(request, { command: 'sign', options: {} }, [path]);
  const outcome = {
    packages: [{ path, output: path, status: 'signed', problems: [], signatures: [] }],
    problems: [],
  };
  await publish(outcome);
  expect(outcome.problems).toMatchObject([
    { code: 'output-unverified', message: expect.stringContaining('js/main.js') },
  ]);
  expect(github.writes()).toEqual([]);
});
