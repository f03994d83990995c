import { compileGlobs } from './glob.ts';

/** A pattern with no slash inside matches at any depth. It takes all that is in a folder; with a last slash, only that. */
function compile(pattern: string): (name: string) => boolean {
  const trimmed = pattern.replace(/\/+$/, '').replace(/[()|]/g, '\\$&');
  const glob = trimmed.includes('/') ? trimmed.replace(/^\.?\//, '') : `**/${trimmed}`;
  const matches = compileGlobs([...(pattern.endsWith('/') ? [] : [glob]), `${glob}/**/*`]);
  // The `x` stands for what is in a folder entry.
  return (name) => name === pattern || matches(name.endsWith('/') ? `${name}x` : name);
}

/** Reads `--exclude`. The last pattern that matches decides. One that starts with `!` keeps a file in, even a secret. */
export function exclusions(patterns: readonly string[]): (name: string) => boolean | undefined {
  const rules = patterns
    .filter(Boolean)
    .map((pattern) => ({
      drops: !pattern.startsWith('!'),
      matches: compile(pattern.replace(/^!/, '')),
    }));
  return (name) => rules.findLast(({ matches }) => matches(name))?.drops;
}
