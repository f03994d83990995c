// The options that name a key and its certificates.
import { SIGNING_HASHES } from '../algorithms.ts';
import {
  KEY_COMMANDS,
  type OptionTable,
  READING_COMMANDS,
  REQUEST_COMMANDS,
  SIGNING_COMMANDS,
} from './option.ts';

const WITH_KEY = [...SIGNING_COMMANDS, ...KEY_COMMANDS] as const;
const WITH_PROFILE = [...SIGNING_COMMANDS, 'key check'] as const;
const NO_FLAG = ['action', 'library'] as const;

export const KEY_OPTIONS = {
  key: {
    type: 'key',
    value: 'KEY',
    commands: [...WITH_KEY, 'init'],
    help:
      'The signing key: `awskms:///…`, `gcpkms://…`, `azurekms://…`, `azuresigning://…`, ' +
      '`hashivault://…`, `openbao://…`, `pkcs11:…` or a key file.',
    see: 'reference.md#keys',
  },
  cert: {
    type: 'material',
    value: 'FILE',
    repeats: true,
    commands: [...WITH_KEY, ...READING_COMMANDS, 'init'],
    help:
      "The signer's certificate and its issuers, in any order, besides those that the key " +
      'store holds. When reading, a certificate that the signature lacks; it is no anchor.',
  },
  hash: {
    type: 'choice',
    value: 'HASH',
    choices: SIGNING_HASHES,
    commands: WITH_KEY,
    help:
      'The default is SHA-256 for RSA (SHA-512 for Tizen, if the key allows it), ' +
      "and the curve's own for ECDSA.",
  },
  pin: {
    type: 'text',
    only: NO_FLAG,
    commands: WITH_KEY,
    help: 'The PIN of a PKCS#11 token. The default is `PACKSEAL_PIN`.',
  },
  'key-password': {
    type: 'text',
    only: NO_FLAG,
    commands: WITH_KEY,
    help: 'The password of a key file. The default is `PACKSEAL_KEY_PASSWORD`.',
  },
  'distributor-key': {
    type: 'key',
    value: 'KEY',
    commands: ['sign', 'init'],
    help: "A second key, which adds a distributor's signature in the same pass.",
  },
  'distributor-cert': {
    type: 'material',
    value: 'FILE',
    repeats: true,
    commands: ['sign', 'init'],
    help: "The distributor's certificate and its issuers.",
  },
  'distributor-pin': {
    type: 'text',
    only: NO_FLAG,
    commands: ['sign'],
    help: "The distributor's PIN. The default is `PACKSEAL_DISTRIBUTOR_PIN`, then the author's.",
  },
  'distributor-key-password': {
    type: 'text',
    only: NO_FLAG,
    commands: ['sign'],
    help:
      "The password of the distributor's key file. The default is " +
      "`PACKSEAL_DISTRIBUTOR_KEY_PASSWORD`, then the author's.",
  },
  profile: {
    type: 'text',
    value: 'FILE',
    commands: WITH_PROFILE,
    help: "Takes the author's and the distributors' keys from Tizen Studio's `profiles.xml`.",
  },
  'profile-name': {
    type: 'text',
    value: 'NAME',
    commands: WITH_PROFILE,
    help: 'The profile to take from that file. The default is the active one.',
  },
  'allow-expired': {
    type: 'switch',
    commands: WITH_PROFILE,
    help: 'Signs with an expired certificate, with a warning.',
  },
  subject: {
    type: 'text',
    value: 'DN',
    required: true,
    commands: REQUEST_COMMANDS,
    help: 'The name to certify, such as `CN=Example,O=Example Ltd,C=US`.',
  },
  san: {
    type: 'text',
    value: 'NAME',
    repeats: true,
    commands: REQUEST_COMMANDS,
    help: 'Another name to certify: `URI:…`, `DNS:…` or `email:…`.',
  },
  days: {
    type: 'count',
    value: 'N',
    commands: ['key self-sign'],
    help: 'How long the certificate is valid. The default is 3650.',
  },
} as const satisfies OptionTable;
