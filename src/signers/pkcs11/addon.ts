// Finds or makes the native addon through which the host process calls a PKCS#11 library.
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
const NATIVE = join(import.meta.dirname, 'native');
const SOURCE = join(NATIVE, 'source');
const TARGET = `${process.platform}-${process.arch}`;

const LINKER_ARGS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['-undefined', 'dynamic_lookup'],
  linux: ['-ldl'],
};
const MODE = { anyoneElse: 0o077, othersWrite: 0o022, sticky: 0o1000 };

/** Has the host process load the addon at a path. */
type Load = (path: string) => Promise<unknown>;

function isPrivate(folder: string): boolean {
  const stats = lstatSync(folder);
  const isOwn = stats.isDirectory() && stats.uid === process.getuid?.();
  return isOwn && (stats.mode & MODE.anyoneElse) === 0;
}

/** Whether nobody else can put another folder in the place of one inside `parent`. */
function guardsItsEntries(parent: string): boolean {
  const { uid, mode } = statSync(parent);
  const hasTrustedOwner = uid === 0 || uid === process.getuid?.();
  return hasTrustedOwner && ((mode & MODE.othersWrite) === 0 || (mode & MODE.sticky) !== 0);
}

/** The cache folder, if nobody else can put code into it. What lies there is given the PIN. */
function privateCache(): string | undefined {
  try {
    const { XDG_CACHE_HOME = '' } = process.env;
    const parent = isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), '.cache');
    const folder = join(parent, 'packseal');
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    return isPrivate(folder) && guardsItsEntries(parent) ? folder : undefined;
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
  const [compiler = 'c++', ...ownArgs] = process.env.CXX?.match(/\S+/g) ?? [];
  const linkerArgs = LINKER_ARGS[process.platform] ?? [];
  const args = [...ownArgs, ...COMPILER_ARGS, ...linkerArgs, '-o', output];
  try {
    await promisify(execFile)(compiler, args, { cwd: SOURCE, timeout: 300_000 });
  } catch (error) {
    const { code, stderr = '' } = error as { code?: unknown; stderr?: string };
    const firstError = /^.*error.*$/m.exec(stderr)?.[0] ?? String(code);
    const reason = code === 'ENOENT' ? 'is not installed' : `failed (${firstError})`;
    throw new Error(`${compiler} ${reason}`, { cause: error });
  }
}

/** False if the file is missing, or is for another system. */
async function loads(load: Load, path: string): Promise<boolean> {
  try {
    await load(path);
    return true;
  } catch (error) {
    if (error instanceof CallError) return false;
    throw error;
  }
}

async function compileAndLoad(load: Load, cache: string | undefined): Promise<void> {
  const folder = mkdtempSync(join(cache ?? tmpdir(), 'packseal-build-'));
  try {
    const built = join(folder, 'pkcs11.node');
    await compile(built);
    await load(built);
    if (cache) renameSync(built, join(cache, cachedName()));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Loads the shipped addon, or else one that was compiled earlier, or else one compiled now. */
export async function loadAddon(load: Load): Promise<void> {
  if (await loads(load, join(NATIVE, TARGET, 'pkcs11.node'))) return;
  const cache = privateCache();
  if (cache && (await loads(load, join(cache, cachedName())))) return;
  try {
    await compileAndLoad(load, cache);
  } catch (error) {
    throw new ServiceError(
      'pkcs11-module-failed',
      `No shipped PKCS#11 addon fits this system (${TARGET}), and none could be compiled: ` +
        `${messageOf(error)}. Install g++ or clang++, or name one in CXX.`,
    );
  }
}
