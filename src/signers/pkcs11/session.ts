import type { Handle, Template } from 'pkcs11js';
import { PacksealError } from '../../core/errors.ts';
import { CKF, CKU } from './constants.ts';
import { CallError } from './errors.ts';
import { login } from './login.ts';
import type { Module } from './module.ts';
import type { Token } from './token.ts';

/** Room for a signature by RSA with 16,384 bits. */
const MAX_SIGNATURE_BYTES = 2048;

/** A session on a token. Its methods are called inside `module.exclusive`. */
export class Session {
  readonly name: string;
  readonly #module: Module;
  readonly #token: Token;
  readonly #handle: Handle;
  readonly #pin: string | undefined;

  private constructor(module: Module, token: Token, handle: Handle, pin: string | undefined) {
    this.name = `Token "${token.attributes.token}"`;
    this.#module = module;
    this.#token = token;
    this.#handle = handle;
    this.#pin = pin;
  }

  /** Opens a session and logs in: private keys are invisible before that. */
  static async open(module: Module, token: Token, pin: string | undefined): Promise<Session> {
    // Nothing is written, but CloudHSM refuses read-only sessions. Other tokens refuse the other
    // kind.
    const handle = await module
      .call('C_OpenSession', token.slot, CKF.SERIAL_SESSION | CKF.RW_SESSION)
      .catch(() => module.call('C_OpenSession', token.slot, CKF.SERIAL_SESSION));
    const session = new Session(module, token, handle, pin);
    const mustLogIn = token.flags & CKF.LOGIN_REQUIRED;
    const mayLogIn = pin && token.flags & CKF.USER_PIN_INITIALIZED;
    if (mustLogIn || mayLogIn) await session.#login(CKU.USER);
    return session;
  }

  async #login(user: number): Promise<void> {
    if (!this.#pin) {
      throw new PacksealError(
        'pin-missing',
        `${this.name} needs a PIN. Set PACKSEAL_PIN or the Action's pin input, or add ` +
          'pin-source=FILE to the URI.',
      );
    }
    await login(this.#module, this.#token, this.#handle, user, this.#pin);
  }

  async find(template: Template): Promise<Handle[]> {
    await this.#module.call('C_FindObjectsInit', this.#handle, template);
    try {
      const found: Handle[] = [];
      for (;;) {
        const more = await this.#module.call('C_FindObjects', this.#handle, 64);
        if (more.length === 0) return found;
        found.push(...more);
      }
    } finally {
      await this.#module.call('C_FindObjectsFinal', this.#handle);
    }
  }

  /**
   * Reads one attribute at a time, since an unsupported one fails a whole call. One that is absent,
   * empty or secret is undefined.
   */
  async attribute(object: Handle, type: number): Promise<Buffer | undefined> {
    try {
      const found = await this.#module.call('C_GetAttributeValue', this.#handle, object, [
        { type },
      ]);
      const value = found[0]?.value;
      return value?.length ? value : undefined;
    } catch (error) {
      if (error instanceof CallError && error.code === 'key-store-failed') return undefined;
      throw error;
    }
  }

  /** `loginAgain` is for a key with CKA_ALWAYS_AUTHENTICATE. */
  async sign(key: Handle, mechanism: number, input: Buffer, loginAgain: boolean): Promise<Buffer> {
    await this.#module.call('C_SignInit', this.#handle, { mechanism }, key);
    if (loginAgain) await this.#login(CKU.CONTEXT_SPECIFIC);
    return this.#module.call('C_Sign', this.#handle, input, Buffer.alloc(MAX_SIGNATURE_BYTES));
  }

  /** A failure here changes nothing: C_Finalize follows. */
  async close(): Promise<void> {
    await this.#module.call('C_Logout', this.#handle).catch(() => undefined);
    await this.#module.call('C_CloseSession', this.#handle).catch(() => undefined);
  }
}
