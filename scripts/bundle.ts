// Builds dist/. Usage: npm run bundle [-- --out FOLDER] [--no-types]
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { build, type Plugin } from 'esbuild';
import { writeDeclarations } from './declarations.ts';
import { licencesOf } from './licences.ts';
import { copyNativeAssets, nativePlugins } from './native-assets.ts';

const { values } = parseArgs({
  options: { out: { type: 'string', default: 'dist' }, 'no-types': { type: 'boolean' } },
});
const outdir = values.out;

/**
 * @actions/artifact unzips only to download, which the Action never does, and one package behind
 * that has no licence.
 */
const withoutUnzip: Plugin = {
  name: 'without-unzip',
  setup(bundler) {
    bundler.onResolve({ filter: /^unzip-stream$/ }, () => ({
      path: 'unused',
      namespace: 'without-unzip',
    }));
    bundler.onLoad({ filter: /^/, namespace: 'without-unzip' }, () => ({
      contents: 'export default {};',
    }));
  },
};

/** What nearly every run loads. */
const COMMON = [
  './src/operations/sign.ts',
  './src/operations/countersign.ts',
  './src/operations/verify.ts',
  './src/operations/inspect.ts',
  './src/operations/unsign.ts',
];

/**
 * esbuild makes a chunk for each set of lazy modules that share some code. That scatters the common
 * code over sixty files, and costs a run 20 to 45 ms. If every lazy module reaches all of it, it
 * stays together.
 */
const fewChunks: Plugin = {
  name: 'few-chunks',
  setup(bundler) {
    bundler.onResolve({ filter: /\.ts$/ }, ({ kind, path, resolveDir }) => {
      if (kind !== 'dynamic-import') return undefined;
      const fromRoot = relative('.', join(resolveDir, path)).replaceAll(sep, posix.sep);
      return { path: fromRoot, namespace: 'lazy' };
    });
    bundler.onLoad({ filter: /^/, namespace: 'lazy' }, ({ path }) => {
      const imports = COMMON.map((file) => `import '${file}';`).join('');
      return { contents: `${imports} export * from './${path}';`, resolveDir: '.' };
    });
  },
};

/**
 * The CommonJS packages in the bundle call `require`, nearly always for one of Node's own modules.
 * It heads every chunk, so it imports nothing and does no work until it is called.
 */
const REQUIRE =
  'const require=(id)=>process.getBuiltinModule(id)??' +
  "process.getBuiltinModule('module').createRequire(import.meta.url)(id);";

rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: {
    cli: 'src/cli/main.ts',
    action: 'src/action/main.ts',
    index: 'src/index.ts',
    'xml-crypto': 'src/xml-crypto.ts',
    'scan-worker': 'src/archive/digests/scan-worker.ts',
    'pkcs11-host': 'src/signers/pkcs11/host.ts',
  },
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // The paths of packages appear in the bundle, and must not depend on where node_modules lies.
  preserveSymlinks: true,
  alias: { 'buffer-crc32': './src/archive/zip/native-crc32.ts' },
  // Names stay as they are: the SDKs rely on those of their classes, and `keepNames` is slow.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 400,
  legalComments: 'none',
  banner: { js: REQUIRE },
  define: { __dirname: 'import.meta.dirname', __filename: 'import.meta.filename' },
  plugins: [...nativePlugins, withoutUnzip, fewChunks],
  metafile: true,
  logLevel: 'warning',
});
chmodSync(join(outdir, 'cli.js'), 0o755);
writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }\n');
writeFileSync(join(outdir, 'THIRD-PARTY-LICENSES.txt'), licencesOf(metafile));
copyNativeAssets(outdir);
if (!values['no-types'])
  writeDeclarations(['src/index.ts', 'src/xml-crypto.ts'], join(outdir, 'types'));
