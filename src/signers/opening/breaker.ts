import type { Code } from '../../core/codes/index.ts';
import { PacksealError } from '../../core/errors.ts';
import { StartAgain } from './sign-again.ts';

/** Failures that the next signature may not meet. Any other is a refusal, which will not change. */
const PASSING: Code[] = ['key-store-unavailable', 'key-store-failed', 'signer-wrong-signature'];
const MOST_FAILURES_IN_A_ROW = 8;

/**
 * Spares a store the rest of a batch. The first call goes alone, so a refusal costs one request.
 * After a refusal, or a long run of other failures, later calls fail alike and send nothing.
 */
export function breaker(): <T>(work: () => Promise<T>) => Promise<T> {
  let firstCall: Promise<unknown> | undefined;
  let finalError: Error | undefined;
  let failuresInARow = 0;

  function noteFailure(error: unknown): void {
    if (!(error instanceof PacksealError) || error instanceof StartAgain) return;
    failuresInARow += 1;
    const isRefusal = !PASSING.includes(error.code);
    if (isRefusal || failuresInARow >= MOST_FAILURES_IN_A_ROW) finalError = error;
  }

  async function call<T>(work: () => Promise<T>): Promise<T> {
    if (finalError) throw finalError;
    try {
      const result = await work();
      failuresInARow = 0;
      return result;
    } catch (error) {
      noteFailure(error);
      throw error;
    }
  }

  return (work) => {
    if (firstCall) return firstCall.then(() => call(work));
    const result = call(work);
    firstCall = result.catch(() => undefined);
    return result;
  };
}
