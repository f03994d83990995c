import picomatch from 'picomatch';

/** The `filter` that one .gitattributes file gives to a path below its folder. Empty when it unsets it. */
function filterIn(attributes: string, path: string): string | undefined {
  let filter: string | undefined;
  for (const line of attributes.split('\n')) {
    const [, quoted, bare, settings = ''] = /^\s*(?:"([^"]+)"|([^#\s]\S*))\s+(.*)/.exec(line) ?? [];
    const setting = settings
      .split(/\s+/)
      .findLast((item) => /^([-!]filter$|filter(=|$))/.test(item));
    const pattern = quoted ?? bare;
    if (!pattern || !setting) continue;
    // Without a slash, a pattern matches at any depth.
    const glob = pattern.includes('/') ? pattern.replace(/^\//, '') : `**/${pattern}`;
    const options = { dot: true, nobrace: true, noextglob: true, nonegate: true, posix: true };
    if (picomatch.isMatch(path, glob.replace(/[()|]/g, '\\$&'), options))
      filter = setting.split('=')[1] ?? '';
  }
  return filter;
}

/** Whether Git LFS tracks a path. `read` gives a repository file's text. The deepest .gitattributes decides. */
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
