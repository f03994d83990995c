import { removeAllTemporaries } from '../../archive/files/temporary.ts';

/**
 * For the fronts: on a signal, removes the unfinished outputs and then lets the signal take its
 * course.
 */
export function cleanUpOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      removeAllTemporaries();
      // Windows can report SIGHUP, but cannot send it.
      const unsendable = signal === 'SIGHUP' && process.platform === 'win32';
      process.kill(process.pid, unsendable ? 'SIGTERM' : signal);
    });
  }
}
