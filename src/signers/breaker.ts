import type { Code } from '../core/codes/index.ts';
import { PacksealError } from '../core/errors.ts';

/** Failures that the next signature may not meet. Any other is a refusal, which asking again will not change. */
const PASSING: Code[] = ['key-store-unavailable', 'key-store-failed', 'signer-wrong-signature'];
const MOST_FAILURES_IN_A_ROW = 8;

/**
 * Spares a store the rest of a batch. The first call goes alone, so a refusal costs one request; after a refusal, or
 * a long run of other failures, later calls fail with the same error and send nothing.
 */
export function breaker(): <T>(work: () => Promise<T>) => Promise<T> {
  let first: Promise<unknown> | undefined;
  let final: Error | undefined;
  let failures = 0;

  async function attempt<T>(work: () => Promise<T>): Promise<T> {
    if (final) throw final;
    try {
      const result = await work();
      failures = 0;
      return result;
    } catch (error) {
      if (
        error instanceof PacksealError &&
        (!PASSING.includes(error.code) || ++failures >= MOST_FAILURES_IN_A_ROW)
      ) {
        final = error;
      }
      throw error;
    }
  }

  return (work) => {
    if (first) return first.then(() => attempt(work));
    const result = attempt(work);
    first = result.catch(() => undefined);
    return result;
  };
}
