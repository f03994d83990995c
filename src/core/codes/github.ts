import type { CodeTable } from './table.ts';

export const githubCodes = {
  'local-key-refused': [
    'The Action was given a private key, not the name of one in a KMS or HSM.',
    'Move the key there, or set `allow-local-key: true`.',
  ],
  'input-unused': [
    'An Action input has no effect with the other inputs.',
    'Remove it, or add what it belongs to.',
  ],
  'source-unvetted': [
    'Downloaded packages were countersigned with no check of who signed them.',
    'Add `trust-author`.',
  ],
  'trust-file-changed': [
    'The pull request changes a file that its packages are judged by.',
    'Take trust anchors from a variable or from the base branch.',
  ],
  'checkout-stale': [
    "The workspace does not hold the pull request's version of a package.",
    'Run on `pull_request`, after a full checkout.',
  ],
  'output-unverified': [
    'A file that was just signed does not verify. Nothing is published.',
    'Report it as a bug.',
  ],
  'github-permission': [
    'GitHub refused the token.',
    'Add the `permissions:` line that the message names.',
  ],
  'github-rate-limit': [
    "GitHub's rate limit lasts longer than the Action waits.",
    'Run the job again later.',
  ],
  'github-failed': [
    'GitHub failed, or could not be reached.',
    'Run the job again; it finishes what is left.',
  ],
  'release-not-found': [
    '`from-release` names no release that the token can see.',
    'Check the tag and the repository.',
  ],
  'release-immutable': [
    'The release is published and immutable, so it takes no asset.',
    'Attach to a draft, and publish it afterwards.',
  ],
  'release-duplicated': [
    'The tag has a second draft release that holds assets.',
    'Merge the drafts by hand.',
  ],
  'asset-exists': [
    'The release has another file of that name.',
    'Set `overwrite: true`, or rename the file.',
  ],
  'asset-name-clash': ['Two files would get the same asset name.', 'Rename one of them.'],
  'asset-name-unsafe': [
    'The name of an asset cannot safely be a file name.',
    'Narrow `files`, or rename the asset.',
  ],
  'asset-too-large': ['A release asset must be under 2 GiB.', 'Use `publish: artifact`.'],
  'branch-not-found': [
    'The branch to commit to does not exist.',
    'Create it, or correct `commit-branch`.',
  ],
  'branch-protected': [
    "The branch's rules refuse a direct commit.",
    'Commit to another branch and open a pull request, or use a token that may bypass the rules.',
  ],
  'commit-conflict': [
    'A file to be committed changed on the branch meanwhile.',
    'Run the workflow on the newest commit.',
  ],
  'commit-path-invalid': [
    'A file to be committed is outside the checkout, or its path is not that of a plain file on the branch.',
    'Choose another `output`.',
  ],
  'commit-too-large': [
    "A file is too large for GitHub's commit API.",
    'Use `publish: release` or `artifact`.',
  ],
  'commit-lfs': [
    'The path is under Git LFS, which the commit API would bypass.',
    'Use `publish: release`, or commit with git in a later step.',
  ],
  'artifact-failed': ['The workflow artifact could not be uploaded.', 'Follow the message.'],
} as const satisfies CodeTable;
