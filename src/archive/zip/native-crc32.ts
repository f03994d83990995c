// Takes the place of buffer-crc32 in the bundle. yazl calls only this function of that package,
// which is JavaScript and many times slower than zlib's.
export { crc32 as unsigned } from 'node:zlib';
