name: CI
on:
  push:
    branches: [main]
  pull_request:
  workflow_call:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - run: npm test

  action:
    name: The Action on ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 10
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Make an app and a throwaway key
        run: |
          mkdir -p 'trial/app (tv)/debug'
          echo '<widget xmlns="http://www.w3.org/ns/widgets"/>' > 'trial/app (tv)/config.xml'
          echo 'Hello' > 'trial/app (tv)/index.html'
          echo 'Left out' > 'trial/app (tv)/debug/log.txt'
          openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out trial/key.pem
          node dist/cli.js key self-sign --key trial/key.pem --subject CN=Trial --output trial/cert.pem
      - id: sign
        uses: ./
        with:
          files: |
            # Every folder
            trial/app*/
          exclude: debug
          output: trial/signed/
          key: trial/key.pem
          cert: trial/cert.pem
          allow-local-key: true
          publish: artifact
          artifact-name: trial-${{ matrix.os }}
      - uses: ./
        with:
          command: verify
          files: ${{ steps.sign.outputs.files }}
          trust-author: trial/cert.pem
      - id: control
        name: Verify for a role that has not signed
        continue-on-error: true
        uses: ./
        with:
          command: verify
          files: ${{ steps.sign.outputs.paths }}
          trust-distributor: trial/cert.pem
      - name: Check the refusal and the checksums
        env:
          STATUS: ${{ steps.control.outputs.status }}
          CHECKSUMS: ${{ steps.sign.outputs.checksums }}
        run: |
          test "$STATUS" = untrusted
          if command -v sha256sum; then sha256sum -c "$CHECKSUMS"; else shasum -a 256 -c "$CHECKSUMS"; fi

  dist:
    name: dist/ matches the source
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - run: npm run bundle
      - name: Compare with the committed bundle
        run: |
          if [ -n "$(git status --porcelain -- dist)" ]; then
            git status --short -- dist
            echo '::error::dist/ is out of date. Run "npm run bundle" and commit the result.'
            exit 1
          fi
