import { ServiceError } from '../../core/errors.ts';
import { Module } from './module.ts';
import { Session } from './session.ts';
import { findToken } from './token.ts';
import type { TokenAttributes } from './uri.ts';

/** One user's share of a logged-in session. */
export interface Connection extends AsyncDisposable {
  use<T>(work: (session: Session) => Promise<T>): Promise<T>;
}

interface Shared {
  module: Module;
  started: Promise<void>;
  /** By slot. */
  sessions: Map<string, Promise<Session>>;
  users: number;
}

/**
 * By library and PIN. A login holds for a whole process, so keys that share a PIN share a process and log in once,
 * while another PIN gets another process, where the token really checks it.
 */
const running = new Map<string, Shared>();

function start(path: string): Shared {
  const module = new Module(path);
  return { module, started: module.exclusive(() => module.start()), sessions: new Map(), users: 0 };
}

function stop({ module, sessions }: Shared): Promise<void> {
  return module.exclusive(async () => {
    for (const opened of await Promise.allSettled(sessions.values())) {
      if (opened.status === 'fulfilled') await opened.value.close();
    }
    await module.stop();
  });
}

export async function connect(
  path: string,
  wanted: TokenAttributes,
  pin: string | undefined,
): Promise<Connection> {
  const id = JSON.stringify([path, pin]);
  const shared = running.get(id) ?? start(path);
  running.set(id, shared);
  shared.users += 1;
  const { module, sessions } = shared;

  // After a failure of the library, later callers start afresh instead of joining it.
  const retire = (): boolean => running.get(id) === shared && running.delete(id);
  const exclusive = <T>(work: () => Promise<T>): Promise<T> =>
    module.exclusive(work).catch((error: unknown) => {
      if (
        error instanceof ServiceError &&
        ['key-store-unavailable', 'pkcs11-module-failed'].includes(error.code)
      )
        retire();
      throw error;
    });
  async function release(): Promise<void> {
    if (--shared.users > 0) return;
    retire();
    await stop(shared);
  }

  try {
    await shared.started;
    const session = await exclusive(async () => {
      const token = await findToken(module, wanted);
      const slot = token.attributes['slot-id'];
      const opening = sessions.get(slot) ?? Session.open(module, token, pin);
      sessions.set(slot, opening);
      return opening;
    });
    let released: Promise<void> | undefined;
    return {
      use: (work) => exclusive(() => work(session)),
      [Symbol.asyncDispose]: () => (released ??= release()),
    };
  } catch (error) {
    await release();
    throw error;
  }
}
