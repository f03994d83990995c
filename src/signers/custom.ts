import { KeyObject } from 'node:crypto';
import { messageOf, PacksealError, ServiceError, usage } from '../core/errors.ts';
import type { Signer, StoreOptions } from './signer.ts';

/** A caller's own Signer: its failures become service errors, and disposing of it is left to the caller. */
export function borrow(signer: Signer, { label }: StoreOptions): Signer {
  const { sign, publicKey } = Object(signer) as Partial<Record<keyof Signer, unknown>>;
  if (typeof sign !== 'function' || typeof publicKey !== 'function') {
    throw usage(
      `${label} is required: a key's URI or path, or a Signer with sign() and publicKey().`,
    );
  }

  async function call<T>(
    method: string,
    work: () => Promise<T>,
    kind: string,
    fits: (result: unknown) => boolean,
  ): Promise<T> {
    try {
      const result = await work();
      if (!fits(result)) throw new TypeError(`it must resolve to ${kind}`);
      return result;
    } catch (error) {
      if (error instanceof PacksealError) throw error;
      const message = `${method}() of the Signer given as ${label} failed: ${messageOf(error)}`;
      throw new ServiceError('key-store-failed', message, { cause: error });
    }
  }

  const certificates = signer.certificates?.bind(signer);
  const hashes = signer.hashes?.bind(signer);
  const isPublic = (result: unknown): boolean =>
    result instanceof KeyObject && result.type === 'public';
  return {
    sign: (data, algorithm) =>
      call(
        'sign',
        () => signer.sign(data, algorithm),
        'a Uint8Array',
        (result) => result instanceof Uint8Array,
      ),
    publicKey: () => call('publicKey', () => signer.publicKey(), 'a public KeyObject', isPublic),
    certificates:
      certificates && (() => call('certificates', certificates, 'an array', Array.isArray)),
    hashes: hashes && ((key) => call('hashes', () => hashes(key), 'an array', Array.isArray)),
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}
