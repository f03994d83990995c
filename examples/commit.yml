# This runs on a branch, so it needs a trust policy of its own: see "Other workflows" in
# docs/init.md.
name: Sign what is committed
on:
  push:
    branches: [main]
    paths: ['packages/**']
permissions: {}
concurrency: sign
jobs:
  sign:
    runs-on: ubuntu-latest
    environment: signing
    permissions:
      contents: write # to publish
      id-token: write # to sign in to the key store
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: aws-actions/configure-aws-credentials@v6
        with:
          role-to-assume: ${{ vars.SIGNING_ROLE_ARN }}
          aws-region: ${{ vars.AWS_REGION }}
      - uses: packseal/packseal@v1
        with:
          files: packages/**/*.wgt
          key: awskms:///alias/release
          cert: ${{ vars.SIGNING_CERTIFICATE }}
          skip-signed: true # signs only what is new
          publish: commit
