import { marked } from 'marked';
import { describe, expect, test } from 'vitest';
import { summaryOf } from '../../src/action/results/summary.ts';
import { runAction, workspaceWith } from '../support/action.js';
import { authority, issue } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { library } from '../support/run.js';
import { editZip } from '../support/zip.js';
import { readFileSync } from 'node:fs';
import { annotations, issuer, signedWidget, signJob, widget } from './support.js';

const verify = (files, inputs) =>
  runAction(
    { command: 'verify', files: '*.wgt', trust: issuer.root, ...inputs },
    { cwd: workspaceWith(files) },
  );
const edited = (bytes, changes) => readFileSync(editZip(scratchFile('app.wgt', bytes), changes));
const decode = (html) =>
  html
    .replace(/<[^>]+>/g, '')
    .replaceAll('&nbsp;', ' ')
    .replace(/&#(\d+);/g, (_, n) => String.fromCharCode(n));
const rowsOf = (summary) =>
  [...summary.matchAll(/<tr>(.*)<\/tr>/g)].map(([, row]) =>
    row
      .split(/<\/t[dh]>/)
      .slice(0, -1)
      .map(decode),
  );

describe.concurrent('results', () => {
  test('show failures first, with role, signer, expiry, verdict and the files that changed', async ({
    expect,
  }) => {
    const good = await signedWidget({}, issue('Soon', { issuer, type: 'P-256', to: 9.5 }));
    const result = await verify({
      'a.wgt': good,
      'b.wgt': edited(good, { 'js/main.js': 'x', 'extra.js': 'y' }),
    });
    const expiry = `${result.pkg.signatures[0].signer.notAfter.slice(0, 10)} ⚠️ in 10 days`;
    const rows = rowsOf(result.summary);
    expect(result.summary).toMatch(/^### ❌ 1 of 2 packages failed verification\n/);
    expect(rows.slice(-2)).toEqual([
      ['b.wgt', '❌ invalid', 'author', 'CN=Soon', expiry, '❌ invalid'],
      ['a.wgt', '✅ valid', 'author', 'CN=Soon', expiry, '✅ valid'],
    ]);
    expect(
      rows
        .filter(([mark]) => mark === '❌')
        .map(([, file]) => file)
        .sort(),
    ).toEqual(['extra.js', 'js/main.js']);
    expect(annotations(result, 'error')).toMatchObject([
      { file: 'b.wgt', message: expect.stringContaining('js/main.js') },
    ]);
    expect([result.code, result.outputs.status]).toEqual([1, 'invalid']);
  });

  const store = issue('Store', { issuer: authority('Store CA'), type: 'P-256' });
  async function countersigned() {
    const path = scratchFile('app.wgt', await signedWidget());
    await (await library()).countersign(path, { key: store.key, cert: store.chain });
    return readFileSync(path);
  }

  test('start with the cause, in one row for a file that two signatures cover', async ({
    expect,
  }) => {
    const files = { 'a.wgt': edited(await countersigned(), { 'js/main.js': 'x' }) };
    const result = await verify(files, { require: 'author distributor' });
    const problems = rowsOf(result.summary).filter(([mark]) => mark === '❌');
    expect(rowsOf(result.summary)[1]).toEqual([
      '❌',
      'js/main.js',
      expect.stringContaining('changed'),
    ]);
    expect(problems).toHaveLength(1);
    expect(annotations(result, 'error')[0].message.split('\n')[1]).toMatch(/^js\/main.js changed/);
  });

  test('show no failure for a signature that the policy did not ask about', async ({ expect }) => {
    const inputs = { trust: '', 'trust-author': issuer.root };
    const { code, summary } = await verify({ 'a.wgt': await countersigned() }, inputs);
    expect([code, summary.includes('❌')]).toEqual([0, false]);
    expect(rowsOf(summary)[1].slice(2, 4)).toEqual(['distributor', 'CN=Store']);
    expect(rowsOf(summary)[1].at(-1)).toBe('➖ intact, not required');
  });

  test('keep entry names, subjects and file names as text', async ({ expect }) => {
    const markup = '<img src=x> [a](b) `c` | ##[error]d';
    const signer = issue('', {
      issuer,
      type: 'P-256',
      subject: `/CN=${markup}/O=x\n\n::notice::e`,
    });
    const name = `::notice::${markup},\n::notice::f.wgt`;
    const changes = { [`${markup}\n\n# g\n::notice::h`]: 'x' };
    const signed = await signedWidget({ [markup]: 'x' }, signer);
    const results = [
      await verify({ [name]: edited(signed, { [markup]: 'y' }), 'b.wgt': edited(signed, changes) }),
      await signJob(undefined, {}, { files: { [name]: widget() } }),
    ];
    for (const { commands, summary } of results) {
      const foreign = commands.filter(({ name, title }) => name !== 'add-mask' && !title);
      expect(foreign).toEqual([]);
      const tags = [...marked.parse(summary).matchAll(/<(\w+)/g)].map(([, tag]) => tag);
      expect('h3 p table tr th td code b br span details summary'.split(' ')).toEqual(
        expect.arrayContaining(tags),
      );
      expect(decode(summary)).toContain(markup);
    }
    expect(JSON.parse(results[1].outputs.files)).toEqual([name]);
  });

  test('cut a long list of problems, with a count', async ({ expect }) => {
    const files = (text) =>
      Object.fromEntries(Array.from({ length: 70 }, (_, n) => [`${n}.js`, text]));
    const result = await verify({ 'a.wgt': edited(await signedWidget(files('x')), files('y')) });
    expect(result.problems).toHaveLength(70);
    expect(result.summary).toContain('50 more problems');
    expect(annotations(result, 'error')[0].message).toContain('65 more problems');
    expect(result.log).toContain('20 more problems');
  });
});

test.for([65_535, 2 ** 20])(
  'a summary of thousands of failures fits into %i bytes, and counts the rest',
  (bytes) => {
    const problems = Array.from({ length: 30 }, (_, n) => ({
      severity: 'error',
      file: '<'.repeat(999),
      message: `${n}${'&長'.repeat(999)}`,
    }));
    const signatures = Array(100).fill({ role: 'author', status: 'invalid', problems: [] });
    const packages = Array.from({ length: 3000 }, (_, n) => ({
      path: `${n}.wgt`,
      status: 'invalid',
      problems,
      signatures,
    }));
    const summary = summaryOf({ command: 'verify', packages, problems }, bytes);
    expect(Buffer.byteLength(summary)).toBeLessThanOrEqual(bytes);
    const shown = summary.match(/92 more signatures/g).length;
    expect(summary).toContain(`${3000 - shown} more packages`);
  },
);
