// Some things about a key are learnt only by signing with it: that a token refuses a hash, or that
// a service has just replaced the key. Both are fixed in a package before its signature is made,
// so that package has to start again.
import { ServiceError } from '../../core/errors.ts';
import { retry } from '../../network/retry.ts';

/** Enough for the keys of an author and of two distributors to turn down two hashes each. */
const MOST_STARTS = 8;

/** The signature was not made, but what went wrong has been noted, and a new start can succeed. */
export class StartAgain extends ServiceError {}

/** Runs `work` again after a StartAgain. Each run must ask for `identity.latest()` afresh. */
export async function startingAgain<T>(work: () => Promise<T>): Promise<T> {
  // Nearly every first start succeeds, and the helper takes 3 ms to get going.
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof StartAgain)) throw error;
  }
  return retry(work, {
    attempts: MOST_STARTS - 1,
    firstPauseMs: 0,
    again: (error) => (error instanceof StartAgain ? {} : undefined),
  });
}
