// A Tizen project packs as the SDK packs it.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { as, intact, makeFolder, sign } from '../support/packages.js';
import { scratch } from '../support/paths.js';
import { readZip, TIZEN, zipBytes } from '../support/zip.js';

const author = issue('Author');
const YAML = 'tizen_web_project.yaml';
const excluding = (...patterns) =>
  `files:\n  - index.html\nexcludes:\n${patterns.map((pattern) => `  - ${pattern}\n`).join('')}`;
const empty = (names) => Object.fromEntries(names.map((name) => [name, '']));

/** `extra` lists what was packed beyond the app and its signature. */
async function pack(files, options, base = TIZEN) {
  const output = join(scratch(), 'app.wgt');
  const result = await sign(makeFolder({ ...base, ...files }), {
    ...as(author),
    output,
    ...options,
  });
  const names = result.report.ok ? Object.keys(readZip(output)) : [];
  const extra = names.filter((name) => !(name in base) && name !== 'author-signature.xml');
  const stale = result.problems.filter(({ code }) => code === 'stale-package');
  return { ...result, extra, stale: stale.map(({ file }) => file) };
}

describe(YAML, () => {
  const DROPPED = [
    'Debug/projects/a/config.xml',
    'Test/a.js',
    'lib/Test/a.js',
    'App.csproj',
    '.gn',
  ];
  const KEPT = ['Testing/a.js', 'design.css', 'js/SpeedTest.js', 'model.obj', 'package.json'];

  it.each([
    ['older', ['Debug/*', 'Test/*', '.csproj', '.gn', '.obj/*', '.package/*']],
    ['newer', ['Debug/*', 'Test/*', '\\.csproj', '\\.gn', '\\.obj/.*', '\\.package/.*']],
  ])('with patterns in the %s style drops what they mean, and no more', async (_, patterns) => {
    const project = excluding(...patterns, YAML);
    const { extra } = await pack({ ...empty([...DROPPED, ...KEPT]), [YAML]: project });
    expect(extra).toEqual(KEPT);
  });

  it('reads .* as the dotfiles, and a first slash as the root', async () => {
    const project = excluding('".*"', '/notes/*', YAML);
    const { extra } = await pack({ ...empty(['.babelrc', 'notes/a', 'kept.js']), [YAML]: project });
    expect(extra).toEqual(['kept.js']);
  });

  it('takes globs too, and names the file in its warning', async () => {
    const files = empty(['a.m3u', 'data/b.m3u', 'docs/a.md', 'docs/a.png', 'notes/a/b', 'x.map']);
    const project = excluding('"**/*.m3u"', 'docs/*.md', './notes/', '"*.map"');
    const { extra, problems } = await pack({ ...files, [YAML]: project });
    expect(extra).toEqual(['docs/a.png', YAML]);
    expect(problems.find(({ file }) => file === 'notes').message).toContain(`excluded by ${YAML}`);
  });

  const project = excluding('notes/*');
  it.each([
    ['CRLF and a BOM', `\ufeff${project.replaceAll('\n', '\r\n')}`],
    ['CR alone', `# Project\n${project}`.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\ufeff${project}`, 'utf16le')],
    ['UTF-16 in the other order', Buffer.from(`\ufeff${project}`, 'utf16le').swap16()],
    ['a list on one line', 'excludes: [notes/*]'],
  ])('is read with %s', async (_, text) => {
    expect((await pack({ 'notes/a': '', [YAML]: text })).extra).toEqual([YAML]);
  });

  it.each(['', 'excludes:\n', 'excludes: []', '# Nothing yet.'])('may be %j', async (text) => {
    expect((await pack({ 'notes/a': '', [YAML]: text })).extra).toEqual(['notes/a', YAML]);
  });

  it.each(['excludes: [a', 'excludes:\n  a: b', excluding('(a*)*b')])(
    'stops the packing if it is %j',
    async (text) => {
      const { problems } = await pack({ [YAML]: text });
      expect(problems).toMatchObject([{ code: 'bad-project-file', file: YAML }]);
    },
  );

  it('yields to --exclude, and hides nothing from verify', async () => {
    const files = { 'a.map': '', [YAML]: excluding('\\.map') };
    expect((await pack(files, { exclude: '!a.map' })).extra).toEqual(['a.map', YAML]);

    const { pkg } = await pack(files);
    const unpacked = makeFolder({ ...readZip(pkg.output), 'a.map': 'added' });
    expect((await intact(unpacked)).errors).toEqual(['file-not-covered']);
  });
});

it("the blacklist of the IDE's .tproject is left out, with either kind of slash", async () => {
  const paths = '<path value="docs" type="dir"/><path value="lib\\a &amp; b.js" type="file"/>';
  const project = `<tproject><package><blacklist>${paths}</blacklist></package></tproject>`;
  const files = empty(['docs/a', 'lib/a & b.js', 'lib/docs']);
  expect((await pack({ ...files, '.tproject': project })).extra).toEqual(['lib/docs']);
});

it("the SDK's working folders are left out at the root, and an app's own are not", async () => {
  const working = ['.build/a', '.package/a', '.externalToolBuilders/a', 'webUnitTest/a'];
  const own = ['Build/game.wasm', 'build/a.js', 'lib/.package/a'];
  const files = empty([...working, '.tizen-ui-builder-tool.xml', ...own]);
  expect((await pack(files)).extra).toEqual(own);
});

describe('a package in a subfolder', () => {
  const old = zipBytes(TIZEN);

  it('is packed with a warning if it looks like an earlier build', async () => {
    const files = { 'Debug/App.wgt': old, 'Release/App.tpk': old, 'old/App.wgt': old };
    const names = Object.keys(files);
    expect(await pack(files)).toMatchObject({ extra: names, stale: names });
    expect((await pack(files, { exclude: ['!*.wgt', '!*.tpk'] })).stale).toEqual([]);
  });

  it('is packed in silence if a hybrid app carries it', async () => {
    expect(await pack({ 'res/service.tpk': old })).toMatchObject({
      extra: ['res/service.tpk'],
      stale: [],
    });
    const hybrid = {
      'tizen-manifest.xml': '<manifest/>',
      'res/wgt/config.xml': TIZEN['config.xml'],
    };
    expect(await pack({ 'res/face.wgt': old }, {}, hybrid)).toMatchObject({
      extra: ['res/face.wgt'],
      stale: [],
    });
  });
});
