import { minimatch } from 'minimatch';

/** A line of .gitattributes: a pattern, which may be in quotes, and then its settings. */
const LINE = /^\s*(?:"(?<quoted>[^"]+)"|(?<bare>[^#\s]\S*))\s+(?<settings>.*)/;
const FILTER_SETTING = /^([-!]filter$|filter(=|$))/;
/** Git's patterns have wildcards and classes, and nothing else. */
const GIT_SYNTAX = {
  dot: true,
  nobrace: true,
  noext: true,
  nonegate: true,
  nocomment: true,
  platform: 'linux',
} as const;

function matches(pattern: string, path: string): boolean {
  // Without a slash, a pattern matches at any depth.
  const glob = pattern.includes('/') ? pattern.replace(/^\//, '') : `**/${pattern}`;
  return minimatch(path, glob, GIT_SYNTAX);
}

/** The `filter` that one .gitattributes gives to a path below its folder. Empty if it unsets it. */
function filterIn(attributes: string, path: string): string | undefined {
  let filter: string | undefined;
  for (const line of attributes.split('\n')) {
    const { quoted, bare, settings = '' } = LINE.exec(line)?.groups ?? {};
    const pattern = quoted ?? bare;
    const setting = settings.split(/\s+/).findLast((item) => FILTER_SETTING.test(item));
    if (pattern && setting && matches(pattern, path)) filter = setting.split('=')[1] ?? '';
  }
  return filter;
}

/**
 * Whether Git LFS tracks a path. `read` gives the text of a file in the repository. The deepest
 * .gitattributes that speaks of the path decides.
 */
export async function isUnderLfs(
  path: string,
  read: (path: string) => Promise<string>,
): Promise<boolean> {
  const names = path.split('/');
  for (let depth = names.length - 1; depth >= 0; depth--) {
    const attributes = await read([...names.slice(0, depth), '.gitattributes'].join('/'));
    const filter = filterIn(attributes, names.slice(depth).join('/'));
    if (filter !== undefined) return filter === 'lfs';
  }
  return false;
}
