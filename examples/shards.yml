name: Release many packages
on:
  push:
    tags: ['v*']
permissions: {}
jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # Add the steps of your build here.
      - uses: actions/upload-artifact@v6
        with:
          name: unsigned
          path: build/*.wgt
          if-no-files-found: error
  sign:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    runs-on: ubuntu-latest
    environment: release
    permissions:
      contents: write # to publish
      id-token: write # to sign in to the key store
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: unsigned
          path: unsigned/build
      - uses: aws-actions/configure-aws-credentials@v6
        with:
          role-to-assume: ${{ vars.SIGNING_ROLE_ARN }}
          aws-region: ${{ vars.AWS_REGION }}
      - uses: packseal/packseal@v1
        with:
          files: unsigned/build/*.wgt
          output: signed/
          key: awskms:///alias/release
          cert: ${{ vars.SIGNING_CERTIFICATE }}
          publish: release
          publish-release: true # the last shard to finish does it
          shard: ${{ matrix.shard }}/${{ strategy.job-total }}
