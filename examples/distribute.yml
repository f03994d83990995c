# This runs on a branch, so it needs a trust policy of its own: see "Other workflows" in
# docs/init.md.
name: Distribute
on:
  workflow_dispatch:
    inputs:
      tag:
        description: The author's release to countersign
        required: true
permissions: {}
jobs:
  countersign:
    runs-on: ubuntu-latest
    environment: signing
    permissions:
      contents: write # to publish
      id-token: write # to sign in to the key store
    steps:
      - uses: google-github-actions/auth@v3
        with:
          project_id: my-store
          workload_identity_provider: ${{ vars.WORKLOAD_IDENTITY_PROVIDER }}
      - uses: packseal/packseal@v1
        with:
          command: countersign
          from-repository: vendor/app # if it is private, add from-token
          from-release: ${{ inputs.tag }}
          files: '*.wgt'
          trust-author: ${{ vars.VENDOR_CERTIFICATE }}
          require: author # fails the job if that variable is empty
          key: gcpkms://projects/my-store/locations/global/keyRings/signing/cryptoKeys/distributor/cryptoKeyVersions/1
          cert: ${{ vars.SIGNING_CERTIFICATE }}
          publish: release
          release-tag: app-${{ inputs.tag }}
          publish-release: true
