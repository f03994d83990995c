name: Release with provenance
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
    runs-on: ubuntu-latest
    environment: release
    permissions:
      contents: write # to publish
      id-token: write # to sign in to the key store
      attestations: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: unsigned
          path: unsigned/build
      - uses: aws-actions/configure-aws-credentials@v6
        with:
          role-to-assume: ${{ vars.SIGNING_ROLE_ARN }}
          aws-region: ${{ vars.AWS_REGION }}
      - id: packseal
        uses: packseal/packseal@v1
        with:
          files: unsigned/build/*.wgt
          output: signed/
          key: awskms:///alias/release
          cert: ${{ vars.SIGNING_CERTIFICATE }}
          publish: release
          publish-release: true
      - uses: actions/attest@v4
        with:
          subject-checksums: ${{ steps.packseal.outputs.checksums }}
