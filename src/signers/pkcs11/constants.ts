// These are from PKCS#11 2.40. The addon has them too, but it is loaded in the host process alone.
export const CKA = {
  CLASS: 0x0,
  LABEL: 0x3,
  VALUE: 0x11,
  KEY_TYPE: 0x100,
  ID: 0x102,
  SIGN: 0x108,
  MODULUS: 0x120,
  PUBLIC_EXPONENT: 0x122,
  EC_PARAMS: 0x180,
  EC_POINT: 0x181,
  ALWAYS_AUTHENTICATE: 0x202,
} as const;

export const CKO = { CERTIFICATE: 1, PUBLIC_KEY: 2, PRIVATE_KEY: 3 } as const;
export const CKK = { RSA: 0, EC: 3 } as const;
export const CKU = { USER: 1, CONTEXT_SPECIFIC: 2 } as const;

export const CKF = {
  OS_LOCKING_OK: 0x2,
  RW_SESSION: 0x2,
  SERIAL_SESSION: 0x4,
  LOGIN_REQUIRED: 0x4,
  USER_PIN_INITIALIZED: 0x8,
  TOKEN_INITIALIZED: 0x400,
  USER_PIN_FINAL_TRY: 0x20000,
  USER_PIN_LOCKED: 0x40000,
} as const;

/** `raw` signs a digest made here; the others hash on the token. */
export const CKM = {
  rsa: { raw: 0x1, sha256: 0x40, sha384: 0x41, sha512: 0x42 },
  ecdsa: { raw: 0x1041, sha256: 0x1044, sha384: 0x1045, sha512: 0x1046 },
} as const;
