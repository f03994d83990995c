import type { CodeTable } from './table.ts';

export const archivesCodes = {
  'not-a-package': [
    'The file is something else, such as a Git LFS pointer, an error page or a legacy Office file.',
    'The message names it and the way out.',
  ],
  'zip-corrupt': [
    'The archive is cut short, or a size or CRC is wrong.',
    'Download or build it again.',
  ],
  'zip-ambiguous': [
    'Two ZIP readers could see different content.',
    'Pack it again from its files.',
  ],
  'zip-unsupported': [
    'The archive is encrypted, split, or uses a method other than Deflate.',
    'Pack it again with Deflate and no password.',
  ],
  'zip-unusual': [
    'The ZIP has unsigned marks that make some readers skip a file, rename it, or take it for ' +
      'something else.',
    'Pack it again from its files.',
  ],
  'bad-entry-name': [
    'A name leaves the package, is not UTF-8, or has a `.` or empty segment.',
    'Pack it again with plain UTF-8 names.',
  ],
  'bad-folder-entry': [
    'A folder holds a link that leaves it, a link to nothing, or a device.',
    'Replace it with a file, or use `--exclude`.',
  ],
  'backslash-names': [
    'Entry names use backslashes. Signing repairs them; in a signed package they are an error.',
    'Sign it with packseal.',
  ],
  'similar-names': [
    'Two names differ only by case, by the form of an accent, or by dots and spaces at the end.',
    'Rename one.',
  ],
  'macos-metadata': ['The archive holds a `__MACOSX` folder.', 'Sign with `--exclude __MACOSX`.'],
  'secret-in-package': [
    'A file that is being signed holds a private key, a credential or the password of a ' +
      'signing profile.',
    'Remove it or use `--exclude`, and replace the secret if it was published. `--exclude ' +
      "'!NAME'` says that it is meant.",
  ],
  'stale-package': [
    'A subfolder holds what looks like an earlier build, and it was packed.',
    "Delete it or use `--exclude`. `--exclude '!NAME'` says that it is meant.",
  ],
  'bad-project-file': [
    "A Tizen project's `tizen_web_project.yaml` or `.tproject` cannot be read.",
    'Repair it, or remove it.',
  ],
  'left-out': ['A file was not packed.', "None needed. `--exclude '!NAME'` packs it anyway."],
} as const satisfies CodeTable;
