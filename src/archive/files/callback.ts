/**
 * Awaits one of the calls that Node offers for a bare file descriptor only with a callback.
 * An import of node:util, for its `promisify`, would cost every run some milliseconds.
 */
export function withCallback<T = undefined>(
  start: (done: (error: Error | null, result?: T) => void) => void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    start((error, result) => (error ? reject(error) : resolve(result as T)));
  });
}
