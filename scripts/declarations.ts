import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';

/**
 * Writes the declarations that the library's entry point reaches, and refuses any that need a
 * bundled package.
 */
export function writeDeclarations(entry: string, folder: string): void {
  const config = ts.readConfigFile('tsconfig.json', (path) => ts.sys.readFile(path));
  const { options, fileNames } = ts.parseJsonConfigFileContent(config.config, ts.sys, '.');
  const roots = [entry, ...fileNames.filter((name) => name.endsWith('.d.ts'))];
  const program = ts.createProgram(roots, {
    ...options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
  });
  const sources = new Set([resolve(entry)]);
  for (const source of sources) {
    program.emit(program.getSourceFile(source), (_, text) => {
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith('.')) sources.add(resolve(dirname(source), fileName));
        else if (!fileName.startsWith('node:'))
          throw new Error(`The public types of ${source} need ${fileName}.`);
      }
      const target = join(folder, relative(dirname(entry), source).replace(/\.ts$/, '.d.ts'));
      mkdirSync(dirname(target), { recursive: true });
      // TypeScript 6 loads no @types package unless asked.
      const header = source === resolve(entry) ? '/// <reference types="node" />\n' : '';
      writeFileSync(target, header + text.replace(/(['"]\.[^'"]*)\.ts(['"])/g, '$1.js$2'));
    });
  }
}
