import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspaceWith } from '../support/action.js';
import { startGitHub } from '../support/github.js';
import { signJob } from './support.js';

test('nothing is published when a file that was reported as signed does not verify', async (context) => {
  const github = await startGitHub(context);
  // Both signatures are written to one file, so the second destroys the first.
  const cwd = workspaceWith({ 'a.bin': 'A', 'b.bin': 'B', 'out/a.bin.sig.xml': '' });
  symlinkSync('a.bin.sig.xml', join(cwd, 'out/b.bin.sig.xml'));
  const inputs = {
    files: '*.bin',
    detached: true,
    replace: true,
    output: 'out/',
    publish: 'release',
  };
  const { report } = await signJob(github, inputs, { cwd });
  expect(report.packages.map(({ status }) => status)).toEqual(['signed', 'signed']);
  expect(report.problems).toMatchObject([
    { code: 'output-unverified', message: expect.stringMatching(/does not verify\. .*[ab]\.bin/) },
  ]);
  expect(github.writes()).toEqual([]);
});
