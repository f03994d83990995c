import { removeAllTemporaries } from '../../archive/files/temporary.ts';

/** For the fronts: on a signal, removes the unfinished outputs and then lets the signal take its course. */
export function cleanUpOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      removeAllTemporaries();
      process.kill(
        process.pid,
        signal === 'SIGHUP' && process.platform === 'win32' ? 'SIGTERM' : signal,
      );
    });
  }
}
