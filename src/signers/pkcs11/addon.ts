import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf, ServiceError } from '../../core/errors.ts';
import { COMPILER_ARGS } from './compiler.ts';
import { CallError } from './errors.ts';

/** Every chunk of the bundle lies directly in dist/. */
export const NATIVE = join(import.meta.dirname, 'native');
const SOURCE = join(NATIVE, 'source');
const TARGET = `${process.platform}-${process.arch}`;

/** The cache folder, if nobody else can put code into it: what lies there is given the PIN. */
function privateCache(): string | undefined {
  try {
    const { XDG_CACHE_HOME = '' } = process.env;
    const parent = isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), '.cache');
    const folder = join(parent, 'packseal');
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const [own, above, user] = [lstatSync(folder), statSync(parent), process.getuid?.()];
    const isPrivate = own.isDirectory() && own.uid === user && (own.mode & 0o077) === 0;
    const staysPut =
      [user, 0].includes(above.uid) && ((above.mode & 0o022) === 0 || (above.mode & 0o1000) !== 0);
    return isPrivate && staysPut ? folder : undefined;
  } catch {
    return undefined;
  }
}

function cachedName(): string {
  const recipe = createHash('sha256')
    .update(readFileSync(join(SOURCE, 'VERSIONS')))
    .update(COMPILER_ARGS.join(' '));
  return `pkcs11-${TARGET}-${recipe.digest('hex').slice(0, 16)}.node`;
}

async function compile(output: string): Promise<void> {
  const [compiler = 'c++', ...words] = process.env.CXX?.match(/\S+/g) ?? [];
  const linking =
    { darwin: ['-undefined', 'dynamic_lookup'], linux: ['-ldl'] }[process.platform as string] ?? [];
  const args = [...words, ...COMPILER_ARGS, ...linking, '-o', output];
  try {
    await promisify(execFile)(compiler, args, { cwd: SOURCE, timeout: 300_000 });
  } catch (error) {
    const { code, stderr = '' } = error as { code?: unknown; stderr?: string };
    const reason =
      code === 'ENOENT'
        ? 'is not installed'
        : `failed (${/^.*error.*$/m.exec(stderr)?.[0] ?? String(code)})`;
    throw new Error(`${compiler} ${reason}`, { cause: error });
  }
}

/** Has `load` load the addon: the shipped one, else one compiled earlier, else one compiled now. */
export async function loadAddon(load: (path: string) => Promise<unknown>): Promise<void> {
  const loads = (path: string): Promise<boolean> =>
    load(path).then(
      () => true,
      (error: unknown) => {
        if (error instanceof CallError) return false;
        throw error;
      },
    );
  if (await loads(join(NATIVE, TARGET, 'pkcs11.node'))) return;
  const cache = privateCache();
  if (cache && (await loads(join(cache, cachedName())))) return;

  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(cache ?? tmpdir(), 'packseal-build-'));
    const built = join(folder, 'pkcs11.node');
    await compile(built);
    await load(built);
    if (cache) renameSync(built, join(cache, cachedName()));
  } catch (error) {
    throw new ServiceError(
      'pkcs11-module-failed',
      `No shipped PKCS#11 addon fits this system (${TARGET}), and none could be compiled: ${messageOf(error)}. Install g++ or clang++, or name one in CXX.`,
    );
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
