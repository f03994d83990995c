/**
 * How pkcs11js is compiled, for the shipped addons and on first use alike. The paths are inside
 * `dist/native/source`.
 */
export const COMPILER_ARGS = [
  '-std=c++17',
  '-shared',
  '-fPIC',
  '-w',
  '-fvisibility=hidden',
  '-DNAPI_VERSION=8',
  '-DNAPI_DISABLE_CPP_EXCEPTIONS',
  '-Iincludes',
  '-Inode-api',
  'src/dl.cpp',
  'src/common.cpp',
  'src/main.cpp',
];
