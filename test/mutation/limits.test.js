// What sign writes, verify reads within the same limits, in every format.
import { describe, expect, it } from 'vitest';
import { SAMPLES, signWithin, strictly } from './support/samples.js';

/** Limits that no sample needs more than. */
const AMPLE = {
  entries: 16,
  size: 2 ** 15,
  xmlSize: 2 ** 14,
  depth: 16,
  signatures: 2,
  certificates: 4,
};

/** Two signings of a sample can differ by a few bytes, as in the length of a timestamp. */
const SLACK = { size: 64, xmlSize: 64 };

/**
 * The highest value of a limit that `passes` refuses, or one a little lower. 0 if there is none.
 */
async function tooLow(name, passes) {
  const slack = SLACK[name] ?? 0;
  let [refused, passed] = [0, AMPLE[name]];
  while (passed - refused > 1 + slack) {
    const middle = (refused + passed) >> 1;
    if (await passes({ [name]: middle })) passed = middle;
    else refused = middle;
  }
  return Math.max(0, refused - slack / 4);
}

describe.each(Object.entries(SAMPLES))('%s', (_, sample) => {
  it('is not signed under any limit that the result would exceed', async () => {
    const verifies = async (limits) => (await strictly(sample, sample.files, limits)).report.ok;
    expect(await verifies(AMPLE)).toBe(true);
    const binding = [];
    for (const name of Object.keys(AMPLE)) {
      const limit = await tooLow(name, verifies);
      if (limit === 0) continue;
      binding.push(name);
      expect
        .soft((await signWithin(sample, { [name]: limit })).errors, name)
        .toEqual(['limit-exceeded']);
    }
    expect(binding).toEqual(expect.arrayContaining(['xmlSize', 'depth']));
  });
});
