import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { Command } from '../../src/operations/inner/command.ts';
import { compileAssembly, hasAuthenticode, osslsigncode } from '../support/assembly.js';
import { publishFolder, snapshot, VERSION } from '../support/clickonce.js';
import { authority, issue } from '../support/keys.js';
import { as, contentTypes, makeFolder, sign, signedZip, verify } from '../support/packages.js';
import { hasShared, scratch, scratchFile, shared } from '../support/paths.js';
import { cli, packseal } from '../support/run.js';
import { makeZip, readZip, WIDGET } from '../support/zip.js';

const ca = authority();
const author = issue('Author', { issuer: ca });
const vendor = issue('Vendor', { key: author.key });
const assembly = compileAssembly();

const signInner = (path, inner, innerCommand, options) =>
  sign(path, { ...as(author), inner, innerCommand, ...options });
const isValid = async (path) => (await verify(path, { trust: ca.root, strict: true })).report.ok;
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex').toUpperCase();

/** A command that runs a shell script with the file as `$1`, and the copy, if asked for, as `$2`. */
const script = (text, args = '{file}') => `sh '${scratchFile('tool.sh', text)}' ${args}`;
const APPEND = script('printf +signed >> "$1"');
const widget = (files) => makeZip({ ...WIDGET, ...files });

function signedByVendor(name, content) {
  const [input, output] = [scratchFile(name, content), join(scratch(), name)];
  const identity = ['-certs', vendor.chain, '-key', vendor.key];
  execFileSync('osslsigncode', ['sign', ...identity, '-in', input, '-out', output]);
  return readFileSync(output);
}

describe('with osslsigncode', () => {
  const theirs = signedByVendor('Theirs.dll', assembly);

  it('signs a real assembly in a VSIX, and leaves a signed one alone', async () => {
    const record = { files: [{ fileName: '/lib/My%20Tool.dll', sha256: sha256(assembly) }] };
    const types = { vsixmanifest: 'text/xml', dll: 'application/octet-stream', json: 'text/json' };
    const path = makeZip(
      {
        '[Content_Types].xml': contentTypes(types),
        'extension.vsixmanifest': '<PackageManifest Version="2.0.0"/>',
        'manifest.json': JSON.stringify(record),
        'lib/My%20Tool.dll': assembly,
        'Theirs.dll': theirs,
      },
      'Tool.vsix',
    );
    const flags = ['--inner', 'lib/My Tool.dll', '--inner', '*.dll'];
    const command = ['--inner-command', osslsigncode(author)];
    const result = await packseal(['sign', path, ...author.args, ...flags, ...command]);

    expect([result.code, result.warnings]).toEqual([0, ['no-timestamp']]);
    expect(result.pkg.inner).toEqual([
      { file: 'lib/My%20Tool.dll', status: 'signed' },
      { file: 'Theirs.dll', status: 'already-signed' },
    ]);
    const files = readZip(path);
    const ours = files['lib/My%20Tool.dll'];
    expect([ours, assembly].map((bytes) => hasAuthenticode(bytes, ca.root))).toEqual([true, false]);
    expect(files['Theirs.dll']).toEqual(theirs);
    expect(JSON.parse(files['manifest.json']).files[0].sha256).toBe(sha256(ours));
    expect(await isValid(path)).toBe(true);
    if (!hasShared) return;
    const verdict = execFileSync('java', [join(shared, 'tools/OpcOracle.java'), path]);
    expect(String(verdict).split('\t')[2]).toBe('valid');
  });

  it('signs the files of a ClickOnce application, and its setup.exe', async () => {
    const older = 'Application Files/App_1_0_0_0/App.exe.deploy';
    const { at, deployment } = publishFolder({
      files: { 'App.exe': assembly, 'lib/A.dll': assembly, 'B.dll': assembly, 'C.dll': theirs },
      others: { 'setup.exe': assembly, [older]: assembly },
    });
    const { pkg } = await signInner(deployment, ['*.{exe,dll}', '!/B.dll'], osslsigncode(author));
    const ours = [`${VERSION}/App.exe.deploy`, `${VERSION}/lib/A.dll.deploy`, 'setup.exe'];
    expect(pkg.inner.filter(({ status }) => status === 'signed').map(({ file }) => file)).toEqual(
      ours,
    );
    expect(pkg.written.map(({ path }) => path)).toEqual(expect.arrayContaining(ours.map(at)));
    for (const name of ours) expect(hasAuthenticode(readFileSync(at(name)), ca.root)).toBe(true);
    for (const name of [older, `${VERSION}/B.dll.deploy`]) {
      expect(readFileSync(at(name))).toEqual(assembly);
    }
    expect(await isValid(deployment)).toBe(true);
  });

  it.each(['widget', 'clickonce'])(
    'settles with skipSigned and an output, for a %s',
    async (kind) => {
      const output = `${scratch()}/`;
      const changed = Buffer.from(assembly).fill('x', 0x50, 0x51);
      const statusFor = async (bytes, options) => {
        const files = { 'a.dll': bytes, 'b.dll': theirs };
        const input = kind === 'widget' ? widget(files) : publishFolder({ files }).deployment;
        return (await sign(input, { ...as(author), output, skipSigned: true, ...options })).pkg
          .status;
      };
      const inner = { inner: '*.dll', innerCommand: osslsigncode(author) };
      expect(await statusFor(assembly)).toBe('signed');
      expect(await statusFor(assembly, inner)).toBe('signed');
      expect(await statusFor(assembly, inner)).toBe('unchanged');
      expect(await statusFor(changed, inner)).toBe('signed');
    },
  );

  it('leaves a signed script alone, but not an assembly that has lost its signature', async () => {
    // Debian's osslsigncode 2.5 signs no scripts, so this one only has the block that 2.9 writes.
    const block = ['# SIG # Begin signature block', '# MIIF', '# SIG # End signature block'];
    const path = widget({
      'a.ps1': ['Write-Host 1', '', ...block, ''].join('\r\n'),
      'b.ps1': 'Write-Host 2\r\n',
      'cut.dll': theirs.subarray(0, assembly.length),
    });
    const { pkg } = await signInner(path, '*.{ps1,dll}', APPEND);
    expect(pkg.inner.map(({ status }) => status)).toEqual(['already-signed', 'signed', 'signed']);
  });
});

describe('the tool', () => {
  it('works on copies of the files in a folder', async () => {
    const folder = makeFolder({ ...WIDGET, 'a.bin': 'a', 'sub/a.bin': 'b' });
    const before = snapshot(folder);
    const output = join(scratch(), 'app.wgt');
    await signInner(folder, '*.bin', APPEND, { output });
    expect(snapshot(folder)).toEqual(before);
    const files = readZip(output);
    expect([files['a.bin'], files['sub/a.bin']].map(String)).toEqual(['a+signed', 'b+signed']);
    expect(await isValid(output)).toBe(true);
  });

  it('gets each name as one argument, whatever is in it', async () => {
    const names = ['$(touch x) `y`;z.bin', `it's "{output}" $&.bin`, '-rf.bin'];
    const path = widget(Object.fromEntries(names.map((name) => [name, 'x'])));
    const command = script('printf "%s %s" "$#" "${1#--in=}" > "$2"', '--in={file} {output}');
    await signInner(path, '*.bin', command);
    const files = readZip(path);
    for (const name of names) {
      expect(String(files[name])).toMatch(/^2 \//);
      expect(basename(String(files[name]))).toBe(name);
    }
  });

  it("gets a plain name if it is a shell of the user's own", async () => {
    const path = widget({ 'a;echo $0.bin': 'x' });
    await signInner(path, '*.bin', 'sh -c "basename {file} > {output}"');
    expect(String(readZip(path)['a;echo $0.bin'])).toBe('a_echo__0.bin\n');
  });

  it("gets none of our secrets, nor the runner's", async () => {
    const hidden = [
      ...['PACKSEAL_PIN', 'PACKSEAL_KEY_PASSWORD', 'PACKSEAL_DISTRIBUTOR_PIN', 'INPUT_TOKEN'],
      ...['INPUT_KEY-PASSWORD', 'GITHUB_TOKEN', 'GH_TOKEN', 'GITHUB_ENV', 'GITHUB_OUTPUT'],
      ...['ACTIONS_RUNTIME_TOKEN', 'ACTIONS_ID_TOKEN_REQUEST_TOKEN'],
    ];
    for (const name of hidden) vi.stubEnv(name, 'ours-alone');
    vi.stubEnv('TOOL_PIN', 'for-the-tool');
    const path = widget({ 'a.bin': 'x' });
    await signInner(path, '*.bin', script('cat /proc/$$/environ > "$1"')).finally(vi.unstubAllEnvs);
    const environment = String(readZip(path)['a.bin']);
    expect(environment).toContain('TOOL_PIN=for-the-tool');
    expect(environment).not.toContain('ours-alone');
  });

  it.each([
    [undefined, 1],
    [2, 2],
  ])('with innerJobs %s runs %i at once, over all packages', async (innerJobs, most) => {
    const log = scratchFile('log', '');
    const tool = script(`echo 1 >> '${log}'; sleep 0.2; echo -1 >> '${log}'; echo >> "$1"`);
    const paths = [widget({ 'a.bin': 'a', 'b.bin': 'b' }), widget({ 'c.bin': 'c' })];
    await signInner(paths, '*.bin', tool, { innerJobs });
    let running = 0;
    const counts = readFileSync(log, 'utf8')
      .trim()
      .split('\n')
      .map((step) => (running += +step));
    expect(Math.max(...counts)).toBeLessThanOrEqual(most);
    expect(counts).toHaveLength(6);
  });

  it('is not run a third time if it has only failed', async () => {
    const log = scratchFile('log', '');
    const paths = [1, 2, 3, 4].map(() => widget({ 'a.bin': 'a', 'b.bin': 'b' }));
    const { report } = await signInner(paths, '*.bin', script(`printf x >> '${log}'; exit 1`));
    expect(report.packages.map(({ status }) => status)).toEqual(Array(4).fill('error'));
    expect(readFileSync(log, 'utf8')).toBe('xx');
  });

  it('is not run on a package that needs replace, nor on one that is skipped', async () => {
    const path = await signedZip({ ...WIDGET, 'a.bin': 'a' }, author);
    expect((await signInner(path, '*.bin', 'false {file}')).errors).toEqual(['already-signed']);
    const skipped = await signInner(path, '*.bin', 'false {file}', { skipSigned: true });
    expect(skipped.pkg.status).toBe('unchanged');
    await signInner(path, '*.bin', APPEND, { replace: true });
    expect([String(readZip(path)['a.bin']), await isValid(path)]).toEqual(['a+signed', true]);
  });

  it('is warned about if it signs nothing', async () => {
    const path = widget({ 'a.bin': 'a', 'a.dll': assembly });
    const tool = script('case "$1" in *.dll) echo >> "$1";; esac');
    const { problems } = await signInner(path, '*.{bin,dll}', tool);
    expect(problems.map(({ code }) => code)).toEqual(['inner-not-signed', 'inner-not-signed']);
  });
});

describe('a failure leaves the input whole', () => {
  const isRunning = (pid) =>
    /\) [^Z]/.test(existsSync(`/proc/${pid}`) ? readFileSync(`/proc/${pid}/stat`, 'utf8') : '');
  const sleeper = (pidFile) => script(`sleep 100 & echo $! > '${pidFile}'; wait`);

  it.each([
    ['no match', ['*.dll', '*.exe'], APPEND, 'inner-no-match', /\*\.exe matches no file.*a\.dll/],
    ['all taken away', ['*.dll', '!a.*'], APPEND, 'inner-no-match', /matches no file/],
    ['no such tool', '*.dll', 'no-such-tool {file}', 'inner-failed', /no-such-tool.* not found/],
    [
      'an exit code',
      '*.dll',
      script('echo junk > "$1"; echo the token is out >&2; exit 3'),
      'inner-failed',
      /a\.dll with exit code 3.*the token is out/,
    ],
    ['a crash', '*.dll', script('kill -SEGV $$'), 'inner-failed', /SIGSEGV/],
    [
      'no copy',
      '*.dll',
      script('echo done', '{file} {output}'),
      'inner-no-output',
      /wrote no.*done/,
    ],
    ['an empty file', '*.dll', script(': > "$1"'), 'inner-no-output', /empty/],
    ['an untouched assembly', '*.dll', 'true {file}', 'inner-no-output', /as it was/],
  ])('%s', async (_, inner, command, code, message) => {
    const path = widget({ 'a.dll': assembly });
    const before = snapshot(join(path, '..'));
    const temporary = scratch();
    vi.stubEnv('TMPDIR', temporary);
    const { problems } = await signInner(path, inner, command).finally(vi.unstubAllEnvs);
    expect(problems).toMatchObject([{ code, message: expect.stringMatching(message) }]);
    expect(snapshot(join(path, '..'))).toEqual(before);
    expect(readdirSync(temporary)).toEqual([]);
  });

  it('in a ClickOnce folder, when the last file fails', async () => {
    const { folder, deployment } = publishFolder();
    const before = snapshot(folder);
    const tool = script('echo >> "$1"; case "$1" in *.dll) exit 1;; esac');
    expect((await signInner(deployment, '*.{exe,dll}', tool)).errors).toEqual(['inner-failed']);
    expect(snapshot(folder)).toEqual(before);
  });

  it('and repeats no password', async () => {
    const tool = script(
      'echo "$@"; exit 1',
      "-pass hunter2 --storepass=swordfish 'pkcs11:pin-value=4321' {file}",
    );
    const { problems } = await signInner(widget({ 'a.bin': 'a' }), '*.bin', tool);
    expect(problems[0].message).toContain('-pass *** --storepass=*** pkcs11:pin-value=*** /');
  });

  it('when time runs out, which ends all that the tool started', async () => {
    const pidFile = scratchFile('pid', '');
    const path = widget({ 'a.bin': 'a' });
    const { problems } = await signInner(path, '*.bin', sleeper(pidFile), { innerTimeout: 1 });
    expect(problems[0].message).toMatch(/stopped after 1 s.*--inner-timeout/);
    await vi.waitUntil(() => !isRunning(Number(readFileSync(pidFile))), 10_000);
  });

  it('on a signal, which ends the tool and removes the copies', async () => {
    const [pidFile, temporary] = [scratchFile('pid', ''), scratch()];
    const pid = () => Number(readFileSync(pidFile));
    const args = ['--inner', '*.bin', '--inner-command', sleeper(pidFile), ...author.args];
    const { signal } = await cli(['sign', widget({ 'a.bin': 'a' }), ...args], {
      env: { TMPDIR: temporary },
      onSpawn: (child) => vi.waitUntil(pid, 60_000).then(() => child.kill('SIGTERM')),
    });
    expect([signal, readdirSync(temporary)]).toEqual(['SIGTERM', []]);
    await vi.waitUntil(() => !isRunning(pid()), 10_000);
  });
});

describe('wrong usage', () => {
  it.each([
    ['*.bin', undefined, /Give both/],
    [undefined, APPEND, /Give both/],
    ['*.bin', 'tool', /\{file\}/],
    ['*.bin', '{file}', /\{file\}/],
    ['*.bin', 'tool "secret {file}', /quote/],
    ['*.bin', 'tool secret {file} && other', /without a shell/],
    ['*.bin', 'PIN=secret tool {file}', /without a shell/],
  ])('%s with %s', async (inner, command, message) => {
    const error = await signInner(widget(), inner, command).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'usage', message: expect.stringMatching(message) });
    expect(error.message).not.toContain('secret');
  });

  it('on a file that is no package', async () => {
    expect((await signInner(scratchFile('a.xml', '<a/>'), '*', APPEND)).errors).toEqual(['usage']);
  });
});

it('keeps the backslashes of a command on Windows', () => {
  const command = new Command(
    '"C:\\Windows Kits\\signtool.exe" sign \\\r\n /f \\\\host\\a.pfx {file}',
    'win32',
  );
  expect([command.program, ...command.argumentsFor({ file: 'D:\\a.dll' })]).toEqual([
    'C:\\Windows Kits\\signtool.exe',
    ...['sign', '/f', '\\\\host\\a.pfx', 'D:\\a.dll'],
  ]);
});

it('an executable that the tool destroys is an error, and the input stays whole', async () => {
  const path = widget({ 'TOOL.DLL': assembly });
  const before = readFileSync(path);
  const result = await signInner(path, '*.dll', script('echo error > "$2"', '{file} {output}'));
  expect([result.errors, readFileSync(path)]).toEqual([['inner-no-output'], before]);
});

it("a cloud's secret in the tool's message is masked", async () => {
  const env = { AZURE_CLIENT_SECRET: 'hush-1', AWS_SECRET_ACCESS_KEY: 'hush-2' };
  const command = script('echo "$AZURE_CLIENT_SECRET $AWS_SECRET_ACCESS_KEY"; exit 1');
  const flags = ['--inner', '*.html', '--inner-command', command];
  const { problems } = await packseal(['sign', widget(), ...author.args, ...flags], { env });
  expect(problems[0].message).toContain('It said: *** ***');
});
