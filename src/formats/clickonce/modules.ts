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

/** The files beside an assembly that are named as modules. */
function candidatesBeside(assembly: string, folder: PublishFolder): string[] {
  return folder
    .childrenOf(posix.dirname(assembly))
    .filter((child) => MODULE.test(child))
    .flatMap((child) => folder.locate(child, assembly) ?? []);
}

/** The modules that lie beside these listed files, and that one of them vouches for. */
export function modulesOf(listed: Iterable<string>, folder: PublishFolder): string[] {
  const candidatesByFolder = new Map<string, string[]>();
  const modules = new Set<string>();
  for (const name of listed) {
    if (!ASSEMBLY.test(name)) continue;
    const parent = posix.dirname(name);
    const candidates = candidatesByFolder.get(parent) ?? candidatesBeside(name, folder);
    candidatesByFolder.set(parent, candidates);
    if (candidates.length === 0) continue;
    const assembly = Buffer.concat([...folder.chunks(name)]);
    for (const file of candidates) {
      if (isModuleOf(assembly, file, folder)) modules.add(file);
    }
  }
  return [...modules];
}
