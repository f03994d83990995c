// Keeps all the requests of this process to one service within that service's quota.
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { notify } from './notices.ts';
import { retry } from './retry.ts';
import { durationFrom } from './settings.ts';

/** The pauses for a service that names none. They double while it goes on refusing. */
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5000;
/** Refusals this far apart belong to different batches. */
const FORGET_AFTER_MS = 30_000;
const NOTICE_EVERY_MS = 20_000;

/** How long a service may refuse every request before it is given up. */
export function quotaPatience(): number {
  return durationFrom('PACKSEAL_QUOTA_WAIT', 120);
}

/** A request was refused for the quota alone. The message is a clause with the service's words. */
export class Throttled extends Error {
  /** How long the service asked to be left alone. */
  readonly afterMs: number | undefined;

  constructor(message: string, afterMs?: number) {
    super(message);
    this.afterMs = afterMs;
  }
}

/** A run of refusals with no success between them. Times are those of `performance.now()`. */
interface Streak {
  since: number;
  pauses: number;
  last: Throttled;
}

/**
 * Requests go out freely until one is throttled. Then all of them pause, one goes first, and each
 * later success lets one more go at a time. So a batch costs few refusals, and takes the time that
 * the quota demands, however large it is.
 */
export class Pace {
  readonly #service: string;
  readonly #limit = pLimit(Infinity);
  #resumeAt = 0;
  #noticedAt = -Infinity;
  #streak: Streak | undefined;

  /** `service` starts the sentence that tells the user of a wait. */
  constructor(service: string) {
    this.#service = service;
  }

  /**
   * Runs `request` in its turn, and again whenever it throws Throttled. That error comes out only
   * if the service would go without a success for longer than `quotaPatience()`.
   */
  run<T>(request: () => Promise<T>): Promise<T> {
    const patience = quotaPatience();
    const inTurn = async (): Promise<T> => {
      await this.#waitOutPause(patience);
      return this.#send(request);
    };
    return retry(() => this.#limit(inTurn), {
      attempts: Infinity,
      firstPauseMs: 0,
      again: (error) => (error instanceof Throttled && this.#isWorth(patience) ? {} : undefined),
    });
  }

  /** Runs `request` once, for a caller with somewhere else to go. A pause throws Throttled. */
  async runUnlessPaused<T>(request: () => Promise<T>): Promise<T> {
    if (this.#streak && this.#pauseLeft > 0) throw this.#streak.last;
    return this.#send(request);
  }

  get #pauseLeft(): number {
    return this.#resumeAt - performance.now();
  }

  #isWorth(patience: number): boolean {
    return !this.#streak || this.#resumeAt - this.#streak.since <= patience;
  }

  /** A refusal that arrives meanwhile can make the pause longer. */
  async #waitOutPause(patience: number): Promise<void> {
    while (this.#pauseLeft > 0) {
      if (this.#streak && !this.#isWorth(patience)) throw this.#streak.last;
      this.#tellUser(patience);
      await sleep(Math.ceil(this.#pauseLeft));
    }
  }

  #tellUser(patience: number): void {
    if (performance.now() - this.#noticedAt < NOTICE_EVERY_MS) return;
    this.#noticedAt = performance.now();
    notify(
      `${this.#service} limits the rate of requests. ` +
        `Waiting ${Math.ceil(this.#pauseLeft / 1000)} s, and then as often as it asks, ` +
        `for up to ${patience / 1000} s without progress.`,
    );
  }

  async #send<T>(request: () => Promise<T>): Promise<T> {
    try {
      const result = await request();
      this.#speedUp();
      return result;
    } catch (error) {
      if (error instanceof Throttled) this.#pause(error);
      throw error;
    }
  }

  #speedUp(): void {
    // During a pause, a success is that of an earlier request, and says nothing about the next.
    if (this.#pauseLeft > 0) {
      if (this.#streak) this.#streak.since = performance.now();
      return;
    }
    // The first success only shows that there was room for one.
    if (!this.#streak) this.#limit.concurrency += 1;
    this.#streak = undefined;
  }

  #pause(refusal: Throttled): void {
    const now = performance.now();
    if (this.#pauseLeft < -FORGET_AFTER_MS) this.#streak = undefined;
    const streak = (this.#streak ??= { since: now, pauses: 0, last: refusal });
    streak.last = refusal;
    // Requests that were under way together are refused together, and count once.
    if (this.#pauseLeft <= 0) streak.pauses += 1;
    const usual = Math.min(FIRST_PAUSE_MS * 2 ** (streak.pauses - 1), LONGEST_PAUSE_MS);
    this.#resumeAt = Math.max(this.#resumeAt, now + (refusal.afterMs || usual));
    this.#limit.concurrency = 1;
  }
}

const paces = new Map<string, Pace>();

/**
 * The one Pace of a service. Where one name stands for several quotas, `quota` tells them apart.
 */
export function paceOf(service: string, quota = ''): Pace {
  const id = `${service} ${quota}`;
  const pace = paces.get(id) ?? new Pace(service);
  paces.set(id, pace);
  return pace;
}
