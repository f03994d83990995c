// What the key stores need from the bundler besides their code.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'esbuild';

/**
 * Google's SDK is used over REST alone. Its gRPC transport and three generated files are half of
 * it, and never run.
 */
const withoutGrpc: Plugin = {
  name: 'without-grpc',
  setup(build) {
    const filter = /^(@grpc\/grpc-js|\.\/grpc|\.\.\/protos\/(iam_service|locations|operations))$/;
    build.onResolve({ filter }, ({ importer }) =>
      /[/\\]google-gax[/\\]/.test(importer)
        ? { path: 'unused', namespace: 'without-grpc' }
        : undefined,
    );
    build.onLoad({ filter: /^/, namespace: 'without-grpc' }, () => ({
      contents: 'module.exports = {};',
    }));
  },
};

export const nativePlugins: Plugin[] = [withoutGrpc];

function versionOf(name: string): string {
  const manifest = readFileSync(join('node_modules', name, 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

/** Lays out what the PKCS#11 addon is compiled from, with its licences. */
export function copyAddonSource(folder: string): void {
  const copies = {
    'pkcs11js/src': 'src',
    'pkcs11js/includes': 'includes',
    'pkcs11js/LICENSE': 'LICENSE',
    'node-api-headers/include': 'node-api',
    'node-api-headers/LICENSE': 'node-api/LICENSE',
  };
  for (const [from, to] of Object.entries(copies)) {
    cpSync(join('node_modules', from), join(folder, to), { recursive: true });
  }
  const versions = ['pkcs11js', 'node-api-headers'].map((name) => `${name} ${versionOf(name)}\n`);
  writeFileSync(join(folder, 'VERSIONS'), versions.join(''));
}

/** Fills `outdir/native` with the shipped addons, and their source for other systems. */
export function copyNativeAssets(outdir: string): void {
  const native = join(outdir, 'native');
  cpSync('native/prebuilds', native, { recursive: true });
  copyAddonSource(join(native, 'source'));
}
