import { chmodSync, mkdirSync, mkdtempSync, rmdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exclusions } from '../../src/operations/inputs/exclusions.ts';
import { findGlob } from '../../src/operations/inputs/find.ts';
import { matcher } from '../../src/operations/inputs/glob.ts';
import { scratch } from '../support/paths.js';
import { library } from '../support/run.js';

const { inspect } = await library();

const [A, C, KEEP] = ['build/a.wgt', 'build/debug/c.wgt', 'build/debug/keep.wgt'];
const [X86, BETA, COPY] = ['bin (x86)/d.wgt', 'app [beta]/e.tpk', 'f(1).wgt'];

/** Makes a working folder, whose own name is full of wildcards, and goes there. */
function enter(names) {
  const cwd = join(scratch(), 'work [1] {a,b}');
  for (const name of names) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), '');
  }
  process.chdir(cwd);
  return process.cwd();
}

const found = async (patterns) => (await inspect(patterns)).packages.map(({ path }) => path);

describe('a list of patterns', () => {
  const NAMES = [A, C, KEEP, X86, BETA, COPY, 'f1.wgt'];

  it.each([
    [['build/**/*.wgt', '!build/debug'], [A]],
    [['build/**/*.wgt', '!build/debug/'], [A]],
    [['build/**/*.wgt', '! ./build//debug'], [A]],
    [['build/**/*.wgt', '!**/debug'], [A]],
    [['build/**/*.wgt', '!build/*/'], [A]],
    [['build/*.wgt', '!build/a.wgt/'], [A]],
    [['build/*.wgt', '!build/a'], [A]],
    [['build/**/*.wgt', '!build/{debug,test}'], [A]],
    [['build/**/*.wgt', '!**/@(c|keep).wgt'], [A]],
    [['build/**/*.wgt', '!**/!(a).wgt'], [A]],
    [['build/**/!(c|keep).wgt'], [A]],
    [['CWD/build/**/*.wgt', '!build/debug/*'], [A]],
    [['build/**/*.wgt', '!CWD/build/debug/*'], [A]],
    [['build/**/*.wgt', '!LINK/build/debug'], [A]],
    [['LINK/build/**/*.wgt', '!build/debug'], [A]],
    [['build/**/*.wgt', '!bin/../build/debug'], [A]],
    [['!build/debug', 'build/**/*.wgt'], [A]],
    [['!build/*/*', 'build/**/*.wgt'], [A]],
    [[A, C, '!build/debug'], [A]],
    [
      ['build/**/*.wgt', '!build/debug', KEEP],
      [A, KEEP],
    ],
    [
      ['build/**/*.wgt', '!build/debug', 'build/debug/k*'],
      [A, KEEP],
    ],
    [
      ['build/*.wgt', '!**/c.wgt', 'build/debug/*'],
      [A, KEEP],
    ],
    [['bin (x86)/*.wgt'], [X86]],
    [['b*/*.wgt', '!bin (x86)'], [A]],
    [['*(1).wgt'], [COPY]],
    [['app [beta]/*'], [BETA]],
    [
      ['*/*.{wgt,tpk}', '!app [beta]'],
      [X86, A],
    ],
    [['{build,bin (x86)}/*.wgt'], [X86, A]],
    [['f{1..3}.wgt'], ['f1.wgt']],
    [['build/**.wgt'], [A, C, KEEP]],
  ])('%j finds and matches %j', async (list, expected) => {
    const cwd = enter(NAMES);
    const link = join(scratch(), 'link');
    symlinkSync(cwd, link);
    const patterns = list.map((pattern) => pattern.replace('CWD', cwd).replace('LINK', link));
    const relative = (path) => path.replace(`${cwd}/`, '').replace(`${link}/`, '');

    expect((await found(patterns)).map(relative)).toEqual(expected);
    const matches = matcher(patterns);
    expect(NAMES.filter(matches).sort()).toEqual(expected.toSorted());
    expect(NAMES.filter((name) => matches(join(cwd, name))).sort()).toEqual(expected.toSorted());
  });

  it('takes a folder that is a package away', async () => {
    enter(NAMES);
    expect(await found(['b*/', '!build/'])).toEqual(['bin (x86)']);
  });

  it('does not let a link widen what is taken away', async () => {
    enter([A, 'old/b.wgt']);
    symlinkSync('.', 'skip');
    symlinkSync('../old/b.wgt', 'build/b.wgt');
    expect(await found(['build/*.wgt', '!skip', '!old'])).toEqual([A, 'build/b.wgt']);
  });

  it('fails when all is taken away', async () => {
    enter(NAMES);
    await expect(inspect(['build/**/*.wgt', '!build'])).rejects.toMatchObject({ code: 'no-input' });
  });
});

describe('a search', () => {
  it('follows links, but not round a loop', async () => {
    enter(['p/a.wgt', 'other/b.wgt']);
    symlinkSync('../other', 'p/link');
    symlinkSync('../p', 'other/back');
    symlinkSync('self', 'p/self');
    expect(await found('p/**/*.wgt')).toEqual(['p/a.wgt', 'p/link/b.wgt']);
  });

  it('enters another checkout only if it starts there', async () => {
    enter(['p/a.wgt', 'p/.base/.git/HEAD', 'p/.base/b.wgt']);
    expect(await found('p/**/*.wgt')).toEqual(['p/a.wgt']);
    expect(await found('p/.base/*.wgt')).toEqual(['p/.base/b.wgt']);
  });

  it('fails on a folder that it cannot read', async () => {
    // Root reads everything, so the search runs as another user, in a place that anyone can reach.
    const folder = mkdtempSync('/tmp/packseal-glob-');
    const asRoot = process.geteuid() === 0;
    chmodSync(folder, 0o755);
    mkdirSync(join(folder, 'closed'), { mode: 0 });
    if (asRoot) process.seteuid(65534);
    try {
      expect(() => findGlob(`${folder}/**/*.wgt`, true)).toThrow(/closed: permission is denied/);
    } finally {
      if (asRoot) process.seteuid(0);
      rmdirSync(join(folder, 'closed'));
      rmdirSync(folder);
    }
  });
});

describe('on Windows', () => {
  const site = { platform: 'win32', cwd: 'D:\\a\\App (x86)' };
  const names = ['Build\\A.wgt', 'build/Debug/c.WGT', 'd:\\A\\app (x86)\\build\\debug\\e.wgt'];

  it.each([
    [['build\\**\\*.wgt'], names],
    [['build\\**\\*.wgt', '!BUILD\\debug\\'], [names[0]]],
    [['D:\\a\\App (x86)\\build/**/*.wgt', '!.\\build\\DEBUG'], [names[0]]],
    [['**\\*.{wgt,tpk}', '!d:/a/app (x86)\\build\\debug\\*'], [names[0]]],
    [['\\a\\*\\build\\*.wgt'], [names[0]]],
    [['C:\\a\\**\\*.wgt'], []],
  ])('%j matches %j', (patterns, expected) => {
    expect(names.filter(matcher(patterns, site))).toEqual(expected);
  });

  it('matches network paths', () => {
    const matches = matcher(['\\\\Server\\share\\*.wgt'], site);
    expect(['\\\\server\\Share\\a.wgt', 'a.wgt'].map(matches)).toEqual([true, false]);
  });

  it('finds files with backslashes, in any letter case', () => {
    const cwd = enter([A, C]);
    const find = (platform) => findGlob('.\\build\\**\\DEBUG\\*.WGT', false, { platform, cwd });
    expect(find('win32')).toEqual([C]);
    expect(find('linux')).toEqual([]);
  });
});

describe('patterns for the files in a package', () => {
  const names = ['a.map', 'js/B.MAP', 'Test/', 'Test/t.js', 'lib/Test', 'f(1).js', 'v[2]/x', '#a#'];

  it.each([
    ['linux', ['*.map'], ['a.map']],
    ['win32', ['*.map'], ['a.map', 'js/B.MAP']],
    ['win32', ['js\\*.map', '.\\A.map'], ['a.map', 'js/B.MAP']],
    ['win32', ['test\\'], ['Test/', 'Test/t.js']],
    ['win32', ['*.map', '!JS\\b.map'], ['a.map']],
    ['linux', ['js\\B.MAP'], []],
    ['linux', ['Test'], ['Test/', 'Test/t.js', 'lib/Test']],
    ['linux', ['/Test'], ['Test/', 'Test/t.js']],
    ['linux', ['Test/**'], ['Test/', 'Test/t.js']],
    ['linux', ['*(1).js', 'v[2]'], ['f(1).js', 'v[2]/x']],
    ['linux', ['*.{map,MAP}', '#*#'], ['a.map', 'js/B.MAP', '#a#']],
  ])('on %s, %j chooses %j', (platform, patterns, expected) => {
    expect(names.filter(exclusions(patterns, platform))).toEqual(expected);
  });
});
