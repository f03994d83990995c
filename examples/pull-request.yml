name: Verify packages
on: [pull_request, merge_group]
permissions:
  contents: read
  pull-requests: read # changed-only
  checks: write # check-run
jobs:
  verify:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # If the pull request changes the anchor, the base commit's version is used.
      - uses: packseal/packseal@v1
        with:
          command: verify
          files: packages/**/*.wgt
          trust-author: certs/author-root.pem
          changed-only: true
          check-run: Package signatures
