// Real .NET assemblies and Authenticode, from Debian's mono-devel and osslsigncode.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch, scratchFile } from './paths.js';

/** The bytes of a library that the C# compiler has just made. */
export function compileAssembly() {
  const source = scratchFile('Tool.cs', 'public static class Tool { public const int N = 1; }');
  const library = join(scratch(), 'Tool.dll');
  execFileSync('mcs', ['-target:library', `-out:${library}`, source]);
  return readFileSync(library);
}

/** A value for `innerCommand` that signs with an identity from keys.js. */
export const osslsigncode = ({ key, chain }) =>
  `osslsigncode sign -certs '${chain}' -key '${key}' -h sha256 -in {file} -out {output}`;

/** Whether osslsigncode finds the bytes signed under this root. */
export function hasAuthenticode(bytes, root) {
  const file = scratchFile('signed.dll', bytes);
  return spawnSync('osslsigncode', ['verify', '-CAfile', root, '-in', file]).status === 0;
}
