import type { SigningHash } from '../../core/algorithms.ts';
import type { Code } from '../../core/codes/index.ts';
import { ServiceError } from '../../core/errors.ts';

const MEANINGS: { returned: string[]; code: Code; remedy: string }[] = [
  {
    returned: [
      'CKR_KEY_FUNCTION_NOT_PERMITTED',
      'CKR_KEY_TYPE_INCONSISTENT',
      'CKR_KEY_SIZE_RANGE',
      'CKR_MECHANISM_INVALID',
    ],
    code: 'key-not-for-signing',
    remedy: 'Use a key that the token allows to sign with RSA PKCS#1 v1.5 or ECDSA',
  },
  {
    returned: [
      'CKR_DEVICE_REMOVED',
      'CKR_DEVICE_ERROR',
      'CKR_TOKEN_NOT_PRESENT',
      'CKR_SESSION_CLOSED',
      'CKR_SESSION_HANDLE_INVALID',
      'CKR_SESSION_COUNT',
    ],
    code: 'key-store-unavailable',
    remedy: 'Check that the token is connected and free, then run again',
  },
  {
    returned: ['CKR_USER_NOT_LOGGED_IN'],
    code: 'key-permission-denied',
    remedy: 'Give the PIN of a user who may use the key',
  },
  {
    returned: ['CKR_FUNCTION_REJECTED', 'CKR_FUNCTION_CANCELED'],
    code: 'key-permission-denied',
    remedy: 'Approve the signature on the token, or check its policy',
  },
];
const UNKNOWN = { code: 'key-store-failed', remedy: "See the vendor's log" } as const;

/** A call into the library failed. */
export class CallError extends ServiceError {
  /** Such as `CKR_PIN_INCORRECT`. It is empty if the library was not reached. */
  readonly returned: string;

  /** `failure` is the addon's text: `CKR_NAME:NUMBER`, or what the system's loader said. */
  constructor(method: string, failure: string) {
    const [, returned = '', number] = /^(CKR_\w+):(\d+)$/.exec(failure) ?? [];
    const meaning = MEANINGS.find((candidate) => candidate.returned.includes(returned)) ?? UNKNOWN;
    const shown = returned === 'CKR_VENDOR_DEFINED' ? `0x${Number(number).toString(16)}` : returned;
    const answered = `The PKCS#11 library answered ${method} with ${shown}. ${meaning.remedy}.`;
    super(meaning.code, returned ? answered : failure);
    this.returned = returned;
  }

  static is(error: unknown, ...returned: string[]): boolean {
    return error instanceof CallError && returned.includes(error.returned);
  }
}

export function refusesMechanism(error: unknown): boolean {
  return CallError.is(error, 'CKR_MECHANISM_INVALID', 'CKR_KEY_FUNCTION_NOT_PERMITTED');
}

/** What libraries answer to a digest of a length that they do not take. */
const ABOUT_THE_INPUT = [
  'CKR_ARGUMENTS_BAD',
  'CKR_DATA_INVALID',
  'CKR_DATA_LEN_RANGE',
  'CKR_MECHANISM_PARAM_INVALID',
];
const ABOUT_ANYTHING = ['CKR_FUNCTION_FAILED', 'CKR_FUNCTION_NOT_SUPPORTED', 'CKR_GENERAL_ERROR'];

/** A vague answer is no reason to leave SHA-256, which is the hash that nearly all tokens take. */
export function mayRefuseHash(error: CallError, hash: SigningHash): boolean {
  if (refusesMechanism(error) || ABOUT_THE_INPUT.includes(error.returned)) return true;
  return hash !== 'sha256' && ABOUT_ANYTHING.includes(error.returned);
}
