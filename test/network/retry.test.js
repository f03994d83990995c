// The clock is a fake one, so these tests wait for nothing.
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { onNotice } from '../../src/network/notices.ts';
import { Pace, Throttled } from '../../src/network/pace.ts';
import { poll, retry, retryAfterMs } from '../../src/network/retry.ts';
import { quota } from '../signers/support/loopback.js';

vi.mock('node:timers/promises', () => ({
  setTimeout: (ms) => new Promise((resolve) => setTimeout(resolve, ms)),
}));
beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Runs the clock until the work is done. Resolves to its outcome, time and notices. */
async function timed(work) {
  const notices = [];
  onTestFinished(onNotice((line) => notices.push(line)));
  const start = performance.now();
  const settled = Promise.allSettled([work()].flat());
  await vi.runAllTimersAsync();
  const outcomes = (await settled).map(({ value, reason }) => value ?? reason?.message);
  return { outcomes, seconds: (performance.now() - start) / 1000, notices };
}

const failing = (attempt) => Promise.reject(new Error(`failure ${attempt}`));

describe('retry', () => {
  it('doubles its pauses, and throws the last error', async () => {
    const policy = { attempts: 4, firstPauseMs: 1000, again: () => ({}) };
    const { outcomes, seconds } = await timed(() => retry(failing, policy));
    expect(outcomes).toEqual(['failure 4']);
    expect(seconds).toBeGreaterThanOrEqual(3.5);
    expect(seconds).toBeLessThanOrEqual(7);
  });

  it('makes the pause that the policy names, tells of it, and counts the attempt', async () => {
    const again = () => ({ afterMs: 30_000, notice: (seconds) => `Waiting ${seconds} s.` });
    expect(await timed(() => retry(failing, { attempts: 3, firstPauseMs: 1000, again }))).toEqual({
      outcomes: ['failure 3'],
      seconds: 60,
      notices: ['Waiting 30 s.', 'Waiting 30 s.'],
    });
  });

  it('polls until there is a result, or none is left to try', async () => {
    const third = async (attempt) => (attempt === 3 ? 'ready' : undefined);
    const tries = (attempts) => poll(third, { attempts, firstPauseMs: 10 });
    const once = poll(failing, { attempts: 3, firstPauseMs: 10 });
    const { outcomes } = await timed(() => [tries(3), tries(2), once]);
    expect(outcomes).toEqual(['ready', undefined, 'failure 1']);
  });

  it('reads Retry-After as seconds or as a date', () => {
    vi.setSystemTime('2030-01-01T00:00:00Z');
    const headers = [
      '7',
      'Tue, 01 Jan 2030 00:00:09 GMT',
      'Mon, 01 Jan 2029 00:00:00 GMT',
      '-1',
      null,
    ];
    expect(headers.map(retryAfterMs)).toEqual([7000, 9000, 0, undefined, undefined]);
  });
});

describe('a pace', () => {
  /** Sends that many requests at once to a service whose quota is `count` in `seconds`. */
  async function batch(size, count, seconds, { namesWait }) {
    const [pace, isFull] = [new Pace('The service'), quota(count, seconds * 1000)];
    let refusals = 0;
    async function request() {
      await new Promise((resolve) => setTimeout(resolve, 20));
      const wait = isFull();
      if (wait === undefined) return 'done';
      refusals += 1;
      throw new Throttled('over quota', namesWait ? Math.ceil(wait / 1000) * 1000 : undefined);
    }
    const result = await timed(() => Array.from({ length: size }, () => pace.run(request)));
    return { ...result, refusals, done: result.outcomes.filter((o) => o === 'done').length };
  }

  it.each([
    [40, 10, 5, true],
    [100, 50, 10, false],
    [40, 1, 15, true],
    [200, 60, 60, false],
  ])('gets %i requests through at %i in %i s', async (size, count, seconds, namesWait) => {
    const result = await batch(size, count, seconds, { namesWait });
    const least = (Math.ceil(size / count) - 1) * seconds;
    expect(result.done).toBe(size);
    expect(result.seconds).toBeLessThan(1.4 * least);
    expect(result.refusals).toBeLessThan(2 * size);
    expect(result.notices[0]).toMatch(/^The service limits the rate.*up to 120 s/);
    expect(result.notices.length).toBeLessThanOrEqual(1 + result.seconds / 20);
  });

  it('gives up on all requests together after two minutes without a success', async () => {
    const result = await batch(100, 1, 3600, { namesWait: false });
    expect(result.done).toBe(1);
    expect(result.seconds).toBeGreaterThan(110);
    expect(result.seconds).toBeLessThan(122);
  });
});
