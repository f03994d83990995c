import { KeyObject } from 'node:crypto';
import { messageOf, PacksealError, ServiceError, usage } from '../core/errors.ts';
import type { Signer, StoreOptions } from './signer.ts';

/** What each method must resolve to. A caller in plain JavaScript has no compiler to say so. */
const RESULTS = {
  sign: { kind: 'a Uint8Array', fits: (result: unknown) => result instanceof Uint8Array },
  publicKey: {
    kind: 'a public KeyObject',
    fits: (result: unknown) => result instanceof KeyObject && result.type === 'public',
  },
  certificates: { kind: 'an array', fits: Array.isArray },
  hashes: { kind: 'an array', fits: Array.isArray },
};

/** A caller's own Signer. Its failures become service errors, and the caller disposes of it. */
export function borrow(signer: Signer, { label }: StoreOptions): Signer {
  const { sign, publicKey } = Object(signer) as Partial<Record<keyof Signer, unknown>>;
  if (typeof sign !== 'function' || typeof publicKey !== 'function') {
    throw usage(
      `${label} is required: a key's URI or path, or a Signer with sign() and publicKey().`,
    );
  }

  async function call<T>(method: keyof typeof RESULTS, work: () => Promise<T>): Promise<T> {
    const { kind, fits } = RESULTS[method];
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
  return {
    sign: (data, algorithm) => call('sign', () => signer.sign(data, algorithm)),
    publicKey: () => call('publicKey', () => signer.publicKey()),
    certificates: certificates && (() => call('certificates', certificates)),
    hashes: hashes && ((key) => call('hashes', () => hashes(key))),
    shortLived: signer.shortLived,
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}
