// Writes the type declarations that the library's entry points reach.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';

/** TypeScript 6 loads no @types package unless it is asked to. */
const NODE_TYPES = '/// <reference types="node" />\n';
const RELATIVE_IMPORT = /(['"]\.[^'"]*)\.ts(['"])/g;

function programOf(entries: readonly string[]): ts.Program {
  const { config } = ts.readConfigFile('tsconfig.json', (path) => ts.sys.readFile(path)) as {
    config: unknown;
  };
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const ambient = fileNames.filter((name) => name.endsWith('.d.ts'));
  return ts.createProgram([...entries, ...ambient], {
    ...options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
  });
}

function declarationOf(program: ts.Program, source: string): string {
  let declaration = '';
  program.emit(program.getSourceFile(source), (_, text) => {
    declaration = text;
  });
  return declaration;
}

/** A bundled package is not installed beside the library, so its types would not be found. */
function importsOf(source: string, declaration: string): string[] {
  const names = ts.preProcessFile(declaration).importedFiles.map(({ fileName }) => fileName);
  const bundled = names.find((name) => !name.startsWith('.') && !name.startsWith('node:'));
  if (bundled) throw new Error(`The public types of ${source} need ${bundled}.`);
  return names.filter((name) => name.startsWith('.')).map((name) => resolve(dirname(source), name));
}

export function writeDeclarations(entries: readonly string[], folder: string): void {
  const program = programOf(entries);
  const roots = entries.map((entry) => resolve(entry));
  // The set grows while it is walked, until it holds every file that a public type needs.
  const sources = new Set(roots);
  for (const source of sources) {
    const declaration = declarationOf(program, source);
    for (const imported of importsOf(source, declaration)) sources.add(imported);
    const target = join(folder, relative('src', source).replace(/\.ts$/, '.d.ts'));
    const header = roots.includes(source) ? NODE_TYPES : '';
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, header + declaration.replace(RELATIVE_IMPORT, '$1.js$2'));
  }
}
