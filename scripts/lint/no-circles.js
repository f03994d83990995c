// An ESLint rule against import circles. The published ones pass over imports of types.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const importsByFile = new Map();

/** The project's files that this one imports in any way: values, types or lazily. */
function importsOf(file) {
  if (!importsByFile.has(file)) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    const names = ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
    const own = names.filter((name) => name.startsWith('.'));
    importsByFile.set(
      file,
      own.map((name) => resolve(dirname(file), name)),
    );
  }
  return importsByFile.get(file);
}

/** The shortest chain of imports from a file back to itself, if there is one. */
function circleThrough(start) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    for (const next of importsOf(file)) {
      if (next === start) return [...chain, start];
      if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
  }
  return undefined;
}

export const noCircles = {
  create: (context) => ({
    Program(node) {
      const circle = circleThrough(context.filename);
      if (!circle) return;
      const names = circle.map((file) => relative(context.cwd, file));
      context.report({ node, message: `Imports form a circle: ${names.join(' → ')}` });
    },
  }),
};
