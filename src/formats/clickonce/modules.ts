// An assembly can be made of several files. The manifest lists the first, which holds the name and
// the hash of each of its modules.
import { posix } from 'node:path';
import { measure, type PublishFolder } from './folder.ts';

const MODULE = /^(?<name>.+\.netmodule)(\.deploy)?$/i;
const ASSEMBLY = /\.(dll|exe)(\.deploy)?$/i;
const MODULE_HASHES = ['sha1', 'sha256', 'sha384', 'sha512'] as const;

function isModuleOf(assembly: Buffer, file: string, folder: PublishFolder): boolean {
  const name = MODULE.exec(posix.basename(file))?.groups?.name;
  if (name === undefined || !assembly.includes(`\0${name}\0`)) return false;
  return MODULE_HASHES.some((hash) => {
    const { digest } = measure(folder.chunks(file), hash);
    return assembly.includes(Buffer.from(digest, 'base64'));
  });
}

function modulesOfAssembly(name: string, folder: PublishFolder): string[] {
  const parent = posix.dirname(name);
  const candidates = folder
    .childrenOf(parent)
    .filter((child) => MODULE.test(child))
    .flatMap((child) => folder.locate(child, name) ?? []);
  if (candidates.length === 0) return [];
  const assembly = Buffer.concat([...folder.chunks(name)]);
  return candidates.filter((file) => isModuleOf(assembly, file, folder));
}

/** The modules that lie beside these listed files, and that one of them vouches for. */
export function modulesOf(listed: Iterable<string>, folder: PublishFolder): string[] {
  const assemblies = [...listed].filter((name) => ASSEMBLY.test(name));
  return [...new Set(assemblies.flatMap((name) => modulesOfAssembly(name, folder)))];
}
