import type { Progress } from '../options/options.ts';

const mebibytes = (bytes: number): string => String(Math.round(bytes / 2 ** 20));

/** Such as `3 of 10 packages, 120 of 400 MiB`. */
export function describeProgress({ packagesDone, packages, bytesDone, bytes }: Progress): string {
  const size = `${mebibytes(bytesDone)} of ${mebibytes(bytes)} MiB`;
  return packages > 1 ? `${packagesDone} of ${packages} packages, ${size}` : size;
}
