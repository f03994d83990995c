#!/usr/bin/env bash
# Installs what the tests need on Debian or Ubuntu, then runs every check. This is `npm test`.
set -euo pipefail
cd "$(dirname "$0")/.."

declare -A packages=(
  [7z]=p7zip-full
  [certutil]=libnss3-tools
  [g++]=g++
  [git]=git
  [javac]=default-jdk-headless
  [mcs]=mono-devel
  [openssl]=openssl
  [osslsigncode]=osslsigncode
  [p11-kit]=p11-kit
  [pkcs11-tool]=opensc
  [python3]=python3
  [softhsm2-util]=softhsm2
  [unzip]=unzip
  [xmllint]=libxml2-utils
  [xmlsec1]=xmlsec1
  [zip]=zip
)
missing=()
for tool in "${!packages[@]}"; do
  command -v "$tool" >/dev/null || missing+=("${packages[$tool]}")
done
if ((${#missing[@]})); then
  if ! command -v apt-get >/dev/null; then
    echo "The tests need these packages, under whatever names your system has: ${missing[*]}" >&2
    exit 1
  fi
  as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
fi

# Node 24, which runs the checks, is one of the npm packages. The tests also run the command line on the Node found here.
if [[ ! node_modules/.package-lock.json -nt package-lock.json ]]; then
  npm ci --no-audit --no-fund --loglevel=error
fi
PACKSEAL_TEST_SYSTEM_NODE=$(PATH=$(tr : '\n' <<<"$PATH" | grep -v node_modules | paste -sd:) command -v node)
export PACKSEAL_TEST_SYSTEM_NODE

npm run --silent lint &
lint=$!
npm run --silent typecheck
npm run --silent check:dist
wait "$lint"
npm run --silent vitest
