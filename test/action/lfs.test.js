import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { isUnderLfs } from '../../src/action/publishing/lfs.ts';
import { workspaceWith } from '../support/action.js';
import { baseEnv } from '../support/run.js';

const PATHS = [
  'a.wgt',
  'A.WGT',
  '.a.wgt',
  'a b.wgt',
  'a.tpk',
  '(a).wgt',
  'out/a.wgt',
  'out/tv/a.wgt',
  'x/out/a.wgt',
];

test.for([
  ['*.wgt filter=lfs diff=lfs -text'],
  ['/*.wgt filter=lfs'],
  ['out/*.wgt filter=lfs'],
  ['out/** filter=lfs\r\nout/tv/** -filter\r\n'],
  ['**/out/*.wgt filter=lfs'],
  ['out filter=lfs\nout/ filter=lfs'],
  ['# *.wgt filter=lfs\n*.tpk filter=crypt\n*.wgt binary'],
  ['a[[:space:]]b.wgt filter=lfs'],
  ['"a b.wgt" filter=lfs'],
  ['(a).wgt filter=lfs'],
  ['*.[wW][gG][tT] filter=lfs\na.* !filter'],
  ['*.{wgt,tpk} filter=lfs'],
  ['*.wgt filter=lfs', 'tv/* -filter'],
  ['', '/a.wgt filter=lfs'],
])('agrees with git check-attr on %j', async ([top, inner = '']) => {
  const files = { '.gitattributes': top, 'out/.gitattributes': inner };
  const options = { cwd: workspaceWith(files), env: baseEnv, encoding: 'utf8', stdio: 'pipe' };
  execFileSync('git', ['init', '--quiet'], options);
  const expected = execFileSync('git', ['check-attr', 'filter', ...PATHS], options)
    .trim()
    .split('\n');
  const found = await Promise.all(
    PATHS.map((path) => isUnderLfs(path, async (name) => files[name] ?? '')),
  );
  expect(PATHS.filter((_, index) => found[index])).toEqual(
    PATHS.filter((_, index) => expected[index].endsWith(': lfs')),
  );
});
