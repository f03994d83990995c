import type { CodeTable } from './table.ts';

export const githubCodes = {
  'workflow-exists': [
    '`init` would overwrite a workflow.',
    'Remove the file, or choose another name with `--output`.',
  ],
  'workflow-doubtful': [
    '`init` wrote the workflow, but something may keep it from working or from being safe.',
    'Follow the message.',
  ],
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
    "The pull request changes a trust file, so the base commit's version was used.",
    'Review the change. It holds once it is merged.',
  ],
  'trust-file-new': [
    'A trust file comes from the pull request, and the base commit has none to use instead.',
    'Merge the file first, or take it from a variable.',
  ],
  'event-refused': [
    "The event is for a fork's commit, or does not say which commit is meant.",
    'Sign on a push and verify on `pull_request`, or see [Events](events.md).',
  ],
  'checkout-stale': [
    'The workspace does not hold a package as it is in the commit that the run is for.',
    'Check that commit out in full, or run on `pull_request`.',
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
    'Run the job again later; it goes on where it stopped.',
  ],
  'github-failed': [
    'GitHub failed, or could not be reached.',
    'Run the job again; it finishes what is left.',
  ],
  'github-refused': [
    'GitHub refused a request for a reason that another run would meet too.',
    "Follow GitHub's words in the message.",
  ],
  'release-target-refused': [
    "GitHub will not tag a commit whose workflow files differ from the default branch's.",
    'Push the tag first, or pass a token that may change workflows.',
  ],
  'release-full': ['A release holds 1,000 assets at most.', 'Use several tags, or an artifact.'],
  'release-not-found': [
    '`from-release` names no release that the token can see.',
    'Check the tag and the repository.',
  ],
  'release-immutable': [
    'The release is published and immutable, so it takes no asset.',
    'Attach to a draft on the push of the tag, with `publish-release: true`.',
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
  'asset-is-folder': [
    'A ClickOnce application is a folder, and a release holds single files.',
    'Use `publish: commit` or `artifact`.',
  ],
  'branch-not-found': [
    'The branch that the event names does not exist, or has been deleted.',
    'Name a branch with `commit-branch`.',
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
    'A file to be committed is outside the checkout or in that of another repository, or its ' +
      'path is not that of a plain file on the branch.',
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
