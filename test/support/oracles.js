// Verifiers that share no code with packseal.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch, shared } from './paths.js';
import { run } from './run.js';
import { editZip, readZip } from './zip.js';

/** Unpacks a small ZIP into a new folder. */
export function unpack(path) {
  const folder = scratch();
  for (const [name, data] of Object.entries(readZip(path))) {
    if (name.endsWith('/')) continue;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), data);
  }
  return folder;
}

/**
 * Has xmlsec1 check one signature of a widget, and its chain up to `root`. Resolves to `OK` or to
 * its complaint.
 */
export async function xmlsecWidget(path, signature, root) {
  const cwd = unpack(path);
  const args = [
    '--verify',
    '--enabled-reference-uris',
    'same-doc,local,remote',
    '--enabled-key-data',
    'x509',
    '--trusted-pem',
    root,
  ];
  // xmlsec1 calls every URI that is not file: "remote". Only relative paths may reach it.
  if (/<Reference URI="[^"#]*:/.test(readFileSync(join(cwd, signature), 'utf8')))
    throw new Error('absolute reference');
  const { code, stderr } = await run('xmlsec1', [...args, signature], { cwd });
  return code === 0 && /^OK$/m.test(stderr) ? 'OK' : stderr;
}

/**
 * Has xmlsec1 check a document's first signature, and its chain. Resolves as `xmlsecWidget` does.
 */
export async function xmlsecVerify(path, root, ...args) {
  const command = ['--verify', '--trusted-pem', root, ...args, path];
  const { code, stderr } = await run('xmlsec1', command, { cwd: dirname(path) });
  return code === 0 ? 'OK' : stderr;
}

/**
 * Runs `WidgetOracle` or `OpcOracle` from the shared tools, compiled once a run. Resolves to its
 * rows.
 */
export async function javaOracle(name, ...files) {
  const classes = join(process.env.PACKSEAL_TEST_SCRATCH, name);
  if (!existsSync(classes)) {
    const fresh = scratch();
    execFileSync('javac', ['-d', fresh, join(shared, 'tools', `${name}.java`)]);
    if (!existsSync(classes)) renameSync(fresh, classes);
  }
  const { stdout, stderr } = await run('java', [
    '-XX:TieredStopAtLevel=1',
    '-cp',
    classes,
    name,
    ...files,
  ]);
  if (!stdout) throw new Error(`${name} printed nothing: ${stderr}`);
  return stdout
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => line.split('\t'))
    .map(([file, signature, verdict, detail]) => ({ file, signature, verdict, detail }));
}

/**
 * Has xmlsec1 compute the digests and the signature value of a signature, or of a template.
 * Resolves to the result.
 */
export async function xmlsecSign(xml, key, { cwd = scratch(), args = [] } = {}) {
  if (/URI="[^"#]*:\/\/(?!www\.w3\.org\/ns\/)/.test(xml.replace(/<Manifest[^]*<\/Manifest>/, '')))
    throw new Error('absolute reference');
  const [template, output] = [join(cwd, '.template.xml'), join(cwd, '.signed.xml')];
  writeFileSync(template, xml);
  const keys = key ? ['--privkey-pem', key] : [];
  const options = [
    '--enabled-key-data',
    'key-name,key-value,rsa,dsa,hmac',
    '--enabled-reference-uris',
    'empty,same-doc,local,remote',
    ...args,
  ];
  const { code, stderr } = await run(
    'xmlsec1',
    ['--sign', ...keys, ...options, '--output', output, template],
    { cwd },
  );
  if (code !== 0) throw new Error(`xmlsec1 could not sign: ${stderr}`);
  return readFileSync(output, 'utf8');
}

/**
 * A copy of a package in which one signature is edited and then made sound again, so that only the
 * edit is wrong.
 */
export async function resigned(path, file, key, edit, args) {
  const cwd = unpack(path);
  const before = readFileSync(join(cwd, file), 'utf8');
  if (edit(before) === before) throw new Error('the edit changes nothing');
  return editZip(path, { [file]: await xmlsecSign(edit(before), key, { cwd, args }) });
}
