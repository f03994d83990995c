// Rebuilds native/prebuilds/ byte for byte, with Debian 12's g++, g++-aarch64-linux-gnu and
// g++-mingw-w64-x86-64.
// Usage: npx node scripts/build-addons.ts [--check] [TARGET...]. With --check it compares instead
// of writing.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { COMPILER_ARGS } from '../src/signers/pkcs11/compiler.ts';
import { copyAddonSource } from './native-assets.ts';

const LINUX = [
  '-include',
  'old-glibc.h',
  '-Wl,--build-id=none,-z,relro,-z,now,--no-as-needed',
  '-l:libdl.so.2',
];
const TARGETS: Record<string, { tools: string; args: string[] }> = {
  'linux-x64': { tools: 'x86_64-linux-gnu', args: LINUX },
  'linux-arm64': { tools: 'aarch64-linux-gnu', args: LINUX },
  'win32-x64': {
    tools: 'x86_64-w64-mingw32',
    args: ['-static', 'node.a', '-Wl,--no-insert-timestamp'],
  },
};

function build(target: string, cwd: string): Buffer {
  const { tools, args } = TARGETS[target] ?? {};
  if (!tools || !args) {
    const known = Object.keys(TARGETS).join(', ');
    throw new Error(`Unknown target ${target}. The targets are ${known}.`);
  }
  const run = (tool: string, words: string[]): unknown =>
    execFileSync(`${tools}-${tool}`, words, { cwd, stdio: 'inherit' });
  if (args.includes('node.a')) {
    // On Windows an addon links against an import library of Node's own functions.
    const definitions = resolve('node_modules/node-api-headers/def/node_api.def');
    run('dlltool', ['-d', definitions, '-l', 'node.a', '-t', 'node']);
  }
  run('g++', [...COMPILER_ARGS, '-Os', '-s', '-fno-strict-aliasing', ...args, '-o', 'pkcs11.node']);
  return readFileSync(join(cwd, 'pkcs11.node'));
}

const { values, positionals } = parseArgs({
  options: { check: { type: 'boolean' } },
  allowPositionals: true,
});
const source = mkdtempSync(join(tmpdir(), 'packseal-addons-'));

function deliver(name: string, bytes: Buffer): void {
  const path = join('native/prebuilds', name);
  if (values.check) {
    const same = readFileSync(path).equals(bytes);
    console.log(`${path} ${same ? 'matches the source' : 'DIFFERS from the source'}`);
    if (!same) process.exitCode = 1;
    return;
  }
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  console.log(`${path} ${bytes.length} bytes`);
}

try {
  copyAddonSource(source);
  cpSync('native/old-glibc.h', join(source, 'old-glibc.h'));
  for (const target of positionals.length > 0 ? positionals : Object.keys(TARGETS)) {
    deliver(join(target, 'pkcs11.node'), build(target, source));
  }
} finally {
  rmSync(source, { recursive: true, force: true });
}
