import type { Code } from '../../core/codes/index.ts';
import { ServiceError } from '../../core/errors.ts';

const MEANINGS: [RegExp, Code, string][] = [
  [
    /^CKR_KEY_(FUNCTION_NOT_PERMITTED|TYPE_INCONSISTENT|SIZE_RANGE)$|^CKR_MECHANISM_INVALID$/,
    'key-not-for-signing',
    'Use a key that the token allows to sign with RSA PKCS#1 v1.5 or ECDSA',
  ],
  [
    /^CKR_(DEVICE_(REMOVED|ERROR)|TOKEN_NOT_PRESENT|SESSION_(CLOSED|HANDLE_INVALID|COUNT))$/,
    'key-store-unavailable',
    'Check that the token is connected and free, then run again',
  ],
  [
    /^CKR_USER_NOT_LOGGED_IN$/,
    'key-permission-denied',
    'Give the PIN of a user who may use the key',
  ],
  [
    /^CKR_FUNCTION_(REJECTED|CANCELED)$/,
    'key-permission-denied',
    'Approve the signature on the token, or check its policy',
  ],
];

/** A call into the library failed. */
export class CallError extends ServiceError {
  /** Such as `CKR_PIN_INCORRECT`; empty when the failure came before the library was reached. */
  readonly returned: string;

  /** `failure` is the addon's text: `CKR_NAME:NUMBER`, or what the system's loader said. */
  constructor(method: string, failure: string) {
    const [, returned = '', number] = /^(CKR_\w+):(\d+)$/.exec(failure) ?? [];
    const [, code, remedy] = MEANINGS.find(([pattern]) => pattern.test(returned)) ?? [];
    const shown = returned === 'CKR_VENDOR_DEFINED' ? `0x${Number(number).toString(16)}` : returned;
    super(
      code ?? 'key-store-failed',
      returned
        ? `The PKCS#11 library answered ${method} with ${shown}. ${remedy ?? "See the vendor's log"}.`
        : failure,
    );
    this.returned = returned;
  }

  static is(error: unknown, ...returned: string[]): boolean {
    return error instanceof CallError && returned.includes(error.returned);
  }
}
