// Shares a library's process and a token's login among the keys that can share them.
import { ServiceError } from '../../core/errors.ts';
import { Module } from './module.ts';
import { Session } from './session.ts';
import { findToken } from './token.ts';
import type { TokenAttributes } from './uri.ts';

/** One user's share of a logged-in session. */
export interface Connection extends AsyncDisposable {
  use<T>(work: (session: Session) => Promise<T>): Promise<T>;
}

/**
 * By library and PIN. A login holds for a whole process, so keys that share a PIN share a process
 * and log in once. Another PIN gets another process, where the token really checks it.
 */
const running = new Map<string, SharedModule>();

function breaksLibrary(error: unknown): boolean {
  if (!(error instanceof ServiceError)) return false;
  return error.code === 'key-store-unavailable' || error.code === 'pkcs11-module-failed';
}

/** A library that runs for as long as anyone uses it. */
class SharedModule {
  readonly #id: string;
  readonly #module: Module;
  readonly #pin: string | undefined;
  readonly #started: Promise<void>;
  readonly #sessionsBySlot = new Map<string, Promise<Session>>();
  #users = 0;

  private constructor(id: string, path: string, pin: string | undefined) {
    this.#id = id;
    this.#module = new Module(path);
    this.#pin = pin;
    this.#started = this.#module.exclusive(() => this.#module.start());
  }

  /** Each call must be matched by one of `leave`. */
  static join(path: string, pin: string | undefined): SharedModule {
    const id = JSON.stringify([path, pin]);
    const shared = running.get(id) ?? new SharedModule(id, path, pin);
    running.set(id, shared);
    shared.#users += 1;
    return shared;
  }

  async sessionOn(wanted: TokenAttributes): Promise<Session> {
    await this.#started;
    return this.exclusive(async () => {
      const token = await findToken(this.#module, wanted);
      const slot = token.attributes['slot-id'];
      const session =
        this.#sessionsBySlot.get(slot) ?? Session.open(this.#module, token, this.#pin);
      this.#sessionsBySlot.set(slot, session);
      return session;
    });
  }

  async exclusive<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await this.#module.exclusive(work);
    } catch (error) {
      if (breaksLibrary(error)) this.#retire();
      throw error;
    }
  }

  async leave(): Promise<void> {
    this.#users -= 1;
    if (this.#users > 0) return;
    this.#retire();
    await this.#module.exclusive(async () => {
      for (const session of await Promise.allSettled(this.#sessionsBySlot.values())) {
        if (session.status === 'fulfilled') await session.value.close();
      }
      await this.#module.stop();
    });
  }

  /** From now on, a new user starts the library afresh. */
  #retire(): void {
    if (running.get(this.#id) === this) running.delete(this.#id);
  }
}

export async function connect(
  path: string,
  wanted: TokenAttributes,
  pin: string | undefined,
): Promise<Connection> {
  const shared = SharedModule.join(path, pin);
  try {
    const session = await shared.sessionOn(wanted);
    let left: Promise<void> | undefined;
    return {
      use: (work) => shared.exclusive(() => work(session)),
      [Symbol.asyncDispose]: () => (left ??= shared.leave()),
    };
  } catch (error) {
    await shared.leave();
    throw error;
  }
}
