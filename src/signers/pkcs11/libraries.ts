// Finds the library that a URI's module-name stands for.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';

/** Where a vendor's package registers its library with p11-kit. */
const REGISTRIES = ['/etc/pkcs11/modules', '/usr/share/p11-kit/modules'];

const LIBRARY_FOLDERS = [
  '/usr/lib',
  '/usr/lib64',
  '/usr/lib/x86_64-linux-gnu',
  '/usr/lib/aarch64-linux-gnu',
  '/usr/local/lib',
  '/opt/homebrew/lib',
  '/Library/OpenSC/lib',
];
const SUBFOLDERS = ['pkcs11', 'softhsm', 'opencryptoki', '.'];

function folders(): string[] {
  return LIBRARY_FOLDERS.flatMap((folder) => SUBFOLDERS.map((inner) => join(folder, inner)));
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The first library whose name, without `lib`, its extension and its version, is `stem`. */
function findByStem(stem: string): string | undefined {
  const fits = (file: string): boolean => {
    const [, base] = /^(.+)\.(?:so(?:\.\d+)*|dylib)$/.exec(file) ?? [];
    return base !== undefined && [file, base, base.replace(/^lib/, '')].includes(stem);
  };
  for (const folder of folders()) {
    const file = filesIn(folder).find(fits);
    if (file) return join(folder, file);
  }
  return undefined;
}

function findRegistered(name: string): string | undefined {
  const entry = REGISTRIES.map((folder) => join(folder, `${name}.module`)).find(existsSync);
  const library = entry && /^\s*module\s*:\s*(.+?)\s*$/m.exec(readFileSync(entry, 'utf8'))?.[1];
  if (!library) return undefined;
  return isAbsolute(library) ? library : findByStem(library);
}

/**
 * A name with "pkcs11" added comes before the bare one, because `libopensc.so` lies beside
 * `opensc-pkcs11.so`, and is no PKCS#11 library.
 */
export function findLibrary(name: string): string | undefined {
  if (/[/\\]/.test(name)) return undefined;
  return (
    findByStem(`${name}-pkcs11`) ??
    findByStem(`${name}_pkcs11`) ??
    findByStem(name) ??
    findRegistered(name)
  );
}
