// What sign writes, verify reads within the same limits, in every format.
import { describe, expect, it } from 'vitest';
import { SAMPLES, signWithin, strictly } from './support/samples.js';

/** Limits that no sample needs more than. */
const AMPLE = {
  entries: 32,
  size: 2 ** 15,
  xmlSize: 2 ** 14,
  depth: 16,
  signatures: 4,
  certificates: 4,
};

/** The smallest limit at which `passes` holds, given that it holds for every larger one. */
async function smallest(name, passes) {
  let [low, high] = [1, AMPLE[name]];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (await passes({ [name]: middle })) high = middle;
    else low = middle + 1;
  }
  return low;
}

describe.each(Object.entries(SAMPLES))('%s', (_, sample) => {
  it.each(Object.keys(AMPLE))(
    'is not signed under a limit on %s that it would exceed',
    async (name) => {
      const verifies = async (limits) => (await strictly(sample, sample.files, limits)).report.ok;
      expect(await verifies(AMPLE)).toBe(true);
      const needed = await smallest(name, verifies);
      if (needed === 1) return;
      // Two signings of a sample can differ by a few bytes, as in the length of a timestamp.
      const slack = needed > 100 ? 16 : 0;
      const { errors } = await signWithin(sample, { [name]: needed - 1 - slack });
      expect(errors).toEqual(['limit-exceeded']);
    },
  );
});
