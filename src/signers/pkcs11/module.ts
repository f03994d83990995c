import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import type { ModuleInfo, Handle, Mechanism, SlotInfo, Template, TokenInfo } from 'pkcs11js';
import { messageOf, ServiceError } from '../../core/errors.ts';
import { callTimeout } from '../timeout.ts';
import { loadAddon } from './addon.ts';
import { CKF } from './constants.ts';
import { CallError } from './errors.ts';
import type { HostReply } from './host.ts';

/** Every chunk of the bundle lies beside it, directly in dist/. */
const HOST = join(import.meta.dirname, 'pkcs11-host.js');

interface Calls {
  loadAddon(path: string): undefined;
  load(path: string): undefined;
  C_Initialize(options: { flags: number }): undefined;
  C_GetInfo(): ModuleInfo;
  C_GetSlotList(tokenPresent: boolean): Handle[];
  C_GetSlotInfo(slot: Handle): SlotInfo;
  C_GetTokenInfo(slot: Handle): TokenInfo;
  C_OpenSession(slot: Handle, flags: number): Handle;
  C_CloseSession(session: Handle): undefined;
  C_Login(session: Handle, user: number, pin: string): undefined;
  C_Logout(session: Handle): undefined;
  C_FindObjectsInit(session: Handle, template: Template): undefined;
  C_FindObjects(session: Handle, most: number): Handle[];
  C_FindObjectsFinal(session: Handle): undefined;
  C_GetAttributeValue(session: Handle, object: Handle, template: Template): { value?: Buffer }[];
  C_SignInit(session: Handle, mechanism: Mechanism, key: Handle): undefined;
  C_Sign(session: Handle, data: Buffer, output: Buffer): Buffer;
}

/**
 * The end of each library's queue of work. It is shared among the library's processes, because a
 * token can fail a call from one of them while another is logging in.
 */
const queues = new Map<string, Promise<unknown>>();

/**
 * A vendor's library, in a process of its own. There it can hang, crash or print without harm to a
 * package or a report, and its C_Initialize and C_Finalize cannot disturb a program that uses the
 * same library itself.
 */
export class Module {
  readonly path: string;
  /** Long enough to touch a key that waits for it. */
  readonly #timeout = callTimeout(60);
  readonly #host: ChildProcess;
  readonly #ended: Promise<void>;
  #gone: ServiceError | undefined;
  #answer: ((reply: HostReply) => void) | undefined;

  constructor(path: string) {
    this.path = path;
    // What a library prints is dropped: a debugging one prints PINs.
    this.#host = fork(HOST, {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.#host.on('message', (reply: HostReply) => this.#answer?.(reply));
    this.#ended = new Promise((resolve) => {
      const end = (reason: string): void => {
        this.#noteEnd(reason);
        resolve();
      };
      this.#host.on('error', (error) => end(error.message));
      this.#host.on('exit', (code, signal) => end(signal ?? `exit code ${String(code)}`));
    });
  }

  /** A call that still waits is woken, and finds the process gone. */
  #noteEnd(reason: string): void {
    this.#gone ??= new ServiceError(
      'pkcs11-module-failed',
      `The process that runs ${this.path} ended (${reason}). ` +
        "Check the library with the vendor's own tool.",
    );
    this.#answer?.({});
  }

  async start(): Promise<void> {
    await loadAddon((addon) => this.call('loadAddon', addon));
    try {
      await this.call('load', this.path);
      await this.#initialize();
    } catch (error) {
      if (this.#gone) throw this.#gone;
      throw new ServiceError(
        'pkcs11-module-failed',
        `Cannot start the PKCS#11 library ${this.path} (${messageOf(error)}). Check ` +
          `module-path, and the library's own configuration.`,
      );
    }
  }

  async #initialize(): Promise<void> {
    try {
      await this.call('C_Initialize', { flags: CKF.OS_LOCKING_OK });
    } catch (error) {
      if (!CallError.is(error, 'CKR_CANT_LOCK')) throw error;
      await this.call('C_Initialize', { flags: 0 });
    }
  }

  /**
   * Runs `work` when all earlier work is done. Every call is made inside one: a session does one
   * thing at a time.
   */
  exclusive<T>(work: () => Promise<T>): Promise<T> {
    const earlier = queues.get(this.path) ?? Promise.resolve();
    const result = earlier.then(work);
    const settled = result.catch(() => undefined);
    queues.set(this.path, settled);
    return result;
  }

  async call<M extends keyof Calls>(
    method: M,
    ...args: Parameters<Calls[M]>
  ): Promise<ReturnType<Calls[M]>> {
    const replied = new Promise<HostReply>((resolve) => {
      this.#answer = resolve;
      if (this.#gone) resolve({});
      else this.#host.send({ method, args }, () => undefined);
    });
    const reply = await this.#watch(method, replied);
    if (this.#gone) throw this.#gone;
    if (reply.error !== undefined) throw new CallError(method, reply.error);
    return reply.result as ReturnType<Calls[M]>;
  }

  /** Finalizes the library and waits for its process to end. */
  async stop(): Promise<void> {
    if (this.#host.connected) this.#host.disconnect();
    await this.#watch('C_Finalize', this.#ended);
  }

  /** Ends the process if the call takes too long, since nothing else can interrupt it. */
  async #watch<T>(method: string, pending: Promise<T>): Promise<T> {
    const timer = setTimeout(() => {
      this.#gone ??= new ServiceError(
        'key-store-unavailable',
        `${this.path} did not return from ${method} within ${this.#timeout / 1000} s. Check ` +
          'the token and its connection, or raise PACKSEAL_KEY_TIMEOUT.',
      );
      this.#host.kill('SIGKILL');
    }, this.#timeout);
    try {
      return await pending;
    } finally {
      clearTimeout(timer);
    }
  }
}
